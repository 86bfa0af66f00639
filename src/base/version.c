/* Names the release. The number comes from the project() line of CMakeLists.txt. */
#include <vitrine/base.h>

const char *vt_version(void) {
    return VT_VERSION;
}
