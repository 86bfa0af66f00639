/* The numbers of the container view, which container.schema defines, and the sizes that Vitrine allows. */
#ifndef CONTAINER_VIEW_H
#define CONTAINER_VIEW_H

#include "view.h"

#define CONTAINER_VIEW_NAME "container 1"

typedef enum {
    CONTAINER_MEMBER = 2,
    CONTAINER_NAME,
    CONTAINER_DATA,
    CONTAINER_GAP,
    CONTAINER_ASIDE,
    CONTAINER_SIZE = 16, /* the first property */
    CONTAINER_COMMENT,
    CONTAINER_RAW_NAME,
    CONTAINER_TARGET,
    CONTAINER_RAW_TARGET,
    CONTAINER_MODIFIED,
    CONTAINER_ACCESSED,
    CONTAINER_CHANGED,
    CONTAINER_CREATED,
    CONTAINER_LOCAL_TIME,
    CONTAINER_MODE,
    CONTAINER_OWNER,
    CONTAINER_GROUP,
    CONTAINER_OWNER_NAME,
    CONTAINER_GROUP_NAME,
    CONTAINER_DEVICE,
    CONTAINER_OTHER,
    CONTAINER_LAST_PROPERTY = 65535,
} container_tag;

typedef enum {
    MEMBER_FILE = 1,
    MEMBER_FOLDER,
    MEMBER_SYMBOLIC_LINK,
    MEMBER_HARD_LINK,
    MEMBER_CHARACTER_DEVICE,
    MEMBER_BLOCK_DEVICE,
    MEMBER_PIPE,
} member_kind;

enum {
    CONTAINER_PIECE = 1 << 16,         /* the most bytes in one Data */
    CONTAINER_MAX_RAW_NAME = 65535,    /* bytes of a name or a target, as the file has it */
    CONTAINER_MAX_NAME = 3 * 65535,    /* and in UTF-8 */
    CONTAINER_MAX_PROPERTY = 16 << 20, /* bytes in any other message */
};

#endif
