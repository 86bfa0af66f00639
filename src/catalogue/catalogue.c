/* Lists the machines. Where two are as likely for a file, the earlier one has it. */
#include "catalogue/catalogue.h"

#include <strings.h>

#ifdef VT_ONLY_MACHINE /* as in an emulator for the UVC */
extern const vt_machine_type VT_ONLY_MACHINE;

const vt_machine_type *const vt_machine_types[] = {&VT_ONLY_MACHINE, NULL};
#else
#include "alvis/machine/type.h"
#include "dvm/type.h"
#include "lilith/machine/type.h"
#include "ramm/type.h"
#include "uvc/machine/type.h"

const vt_machine_type *const vt_machine_types[] = {&vt_uvc_type,    &vt_ramm_type,  &vt_dvm_type,
                                                   &vt_lilith_type, &vt_alvis_type, NULL};
#endif

vt_status vt_machine_type_named(const char *name, const vt_machine_type **type, vt_error *error) {
    for (size_t i = 0; vt_machine_types[i]; i++) {
        *type = vt_machine_types[i];
        if (strcasecmp(name, (*type)->name) == 0) return VT_OK;
    }
    *type = NULL;
    vt_buffer names = {0};
    vt_list_machines(&names);
    vt_error_set(error, "this release has no machine '%s'; choose %s", name, vt_buffer_text(&names));
    vt_buffer_free(&names);
    return VT_REFUSED;
}

void vt_list_machines(vt_buffer *text) {
    for (size_t i = 0; vt_machine_types[i]; i++)
        vt_buffer_printf(text, "%s%s",
                         !i                        ? ""
                         : vt_machine_types[i + 1] ? ", "
                                                   : " or ",
                         vt_machine_types[i]->name);
}

const vt_machine_setting *vt_machine_type_setting(const vt_machine_type *type, const char *name) {
    for (const vt_machine_setting *setting = type->settings; setting && setting->name; setting++)
        if (strcmp(setting->name, name) == 0) return setting;
    return NULL;
}
