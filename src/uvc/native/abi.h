/* What generated code and the library agree on. Each generated file starts with this text, so it includes
 * nothing: a compiler without the C library's headers is enough. */
#ifndef VT_UVC_NATIVE_ABI_H
#define VT_UVC_NATIVE_ABI_H

typedef __UINT64_TYPE__ vt_word;
typedef __INT64_TYPE__ vt_fuel; /* steps left; negative once more were begun than the limit allows */

enum { VT_NATIVE_MOST_FLAT = 4 };

typedef enum {
    VT_NATIVE_STOPPED,
    VT_NATIVE_HANDS_OVER,
    VT_NATIVE_NO_STEPS,
    VT_NATIVE_NO_ROOM,
    VT_NATIVE_NO_STACK,
    VT_NATIVE_DIVIDED_BY_ZERO,
} vt_native_ending;

/* `where` is an instruction's section in the high half and its address in the low one. A service that takes
 * fuel does not return if it is negative, or if the run ends for another reason; send and receive return
 * the fuel anew, since the host may have raised the limit. Addresses and lengths are in bits. */
typedef struct vt_native_machine vt_native_machine;
struct vt_native_machine {
    __INT64_TYPE__ room; /* bytes left under the memory limit */
    __UINTPTR_TYPE__ stack_floor;
    unsigned char *flat[VT_NATIVE_MOST_FLAT]; /* as in uvc/memory.h */
    vt_word received_type, received_length;
    void *run;
    void (*end)(vt_native_machine *m, vt_fuel fuel, vt_word where, vt_native_ending ending);
    void (*claim_flat)(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned flat, vt_word offset,
                       unsigned bytes);
    /* The memories of an activation's private segments: open numbers them from its result up. */
    unsigned (*open_memories)(vt_native_machine *m, unsigned count);
    void (*close_memories)(vt_native_machine *m, unsigned first);
    vt_word (*load)(vt_native_machine *m, unsigned memory, vt_word address, vt_word length);
    void (*store)(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned memory, vt_word address,
                  vt_word length, vt_word value);
    void (*store_constant)(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned memory,
                           vt_word address, unsigned constant);
    vt_fuel (*send)(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned memory, vt_word address,
                    vt_word length, vt_word type);
    vt_fuel (*receive)(vt_native_machine *m, vt_fuel fuel, vt_word where, unsigned memory, vt_word address);
    vt_word shared[]; /* the registers that outlive a block and are not private */
};

typedef struct {
    unsigned memory;
    vt_word first_page, end_page;
} vt_native_flat;

typedef struct {
    const char *digest; /* SHA-256 of the module */
    void (*start)(vt_native_machine *m, vt_fuel fuel);
    unsigned shared_count, memory_count, flat_count;
    vt_native_flat flats[VT_NATIVE_MOST_FLAT];
    vt_word starting_cost; /* the memory that is counted before the first step */
    vt_word stack_bytes;   /* enough for one frame of every function at once */
    _Bool may_recurse, may_hand_over;
} vt_native_code;

#endif
