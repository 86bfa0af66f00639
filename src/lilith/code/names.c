/* Chooses among the files that may name a module's procedures. */
#include "lilith/code/names.h"

#include "base/numbers.h"
#include "base/text.h"
#include "lilith/code/name_files.h"
#include "lilith/disk/files.h"

#include <ctype.h>
#include <stdio.h>

/* The interfaces of Medos-2 V4.2 that most programs use. A key stands for one version of an interface. */
static const struct {
    vt_module_name module;
    const char *procedures; /* from number 1 on */
} interfaces[] = {
    {{"System", {0xA43A, 0x0004, 0x8520}}, "EndProcess NewProcess"},
    {{"Program", {0xA14D, 0x0009, 0x3868}},
     "Call Terminate MainProcess CurrentLevel SharedLevel AllocateHeap DeallocateHeap"},
    {{"FileSystem", {0xA14D, 0x0053, 0xC8B4}},
     "Create Close Lookup Rename SetRead SetWrite SetModify SetOpen Doio SetPos GetPos Length Reset Again "
     "ReadWord WriteWord ReadChar WriteChar"},
    {{"Terminal", {0xA14D, 0x005D, 0x4BF0}}, "Read BusyRead ReadAgain Write WriteString WriteLn"},
    {{"DisplayDriver", {0xA4CC, 0x004E, 0xDB88}},
     "ScreenWidth ScreenHeight Show BuildBMD DFF CharWidth LineHeight BMF MapHeight ChangeBitmap Write"},
    {{"Monitor", {0xA2BF, 0x0002, 0x0708}},
     "Call Terminate CurrentLevel SharedLevel TermProcedure SetTime GetTime Read"},
    {{"Frames", {0xA4C4, 0x0024, 0x247C}}, "Allocate Deallocate ChangeSize Size"},
    {{"InOut", {0xA4D3, 0x0023, 0x7EE0}},
     "OpenInput OpenOutput CloseInput CloseOutput Read ReadString ReadInt ReadCard ReadWrd Write WriteLn "
     "WriteString WriteInt WriteCard WriteOct WriteHex WriteWrd"},
    {{"RealInOut", {0xA44E, 0x0025, 0xDA34}}, "ReadReal WriteReal WriteRealOct"},
    {{"MathLib0", {0xA370, 0x0018, 0x5974}}, "sqrt exp ln sin cos arctan real entier"},
    {{"Storage", {0xA14D, 0x00A1, 0x0780}}, "ALLOCATE DEALLOCATE Available"},
};

void vt_procedure_name_set(vt_procedure_names *names, unsigned number, vt_bytes name) {
    if (!number || number >= VT_MODULE_PROCEDURES) return;
    for (size_t i = 0; i < name.size; i++)
        if (name.data[i] >= 0x80 || !isalnum(name.data[i])) return;
    snprintf(names->of[number], sizeof names->of[number], "%.*s",
             (int)vt_least(name.size, VT_PROCEDURE_NAME_SIZE), (const char *)name.data);
}

bool vt_is_name_of(const vt_module_name *module, vt_bytes name) {
    size_t size = (size_t)vt_least(name.size, VT_MODULE_NAME_SIZE);
    return size && size == strlen(module->name) && memcmp(module->name, name.data, size) == 0;
}

bool vt_has_key(const vt_module_name *module) {
    return module->key[0] || module->key[1] || module->key[2];
}

static bool take_interface(const vt_module_name *module, vt_procedure_names *names) {
    for (size_t i = 0; i < VT_COUNT(interfaces); i++) {
        const vt_module_name *known = &interfaces[i].module;
        if (strcmp(known->name, module->name) != 0 || memcmp(known->key, module->key, sizeof known->key) != 0)
            continue;
        unsigned number = 1;
        for (const char *name = interfaces[i].procedures; *name; name += strspn(name, " ")) {
            size_t size = strcspn(name, " ");
            vt_procedure_name_set(names, number++, (vt_bytes){(const uint8_t *)name, size});
            name += size;
        }
        return true;
    }
    return false;
}

static bool read_from_disk(const void *image, const char *name, vt_buffer *contents) {
    vt_disk_file file;
    return vt_disk_find(image, name, &file) && vt_disk_read(image, &file, contents, NULL) == VT_OK;
}

vt_shelf vt_disk_shelf(const uint8_t *image) {
    return (vt_shelf){image, image ? read_from_disk : NULL};
}

typedef struct {
    vt_shelf shelf;
    const vt_module_name *module;
    vt_procedure_names *names;
} search;

/* Takes the names of a file that accounts for from `least` to `most` numbers. */
static bool take_file(const search *s, const char *extension, vt_name_reader *read, unsigned least,
                      unsigned most) {
    static const char *const prefixes[] = {"", "LIB.", "SYS."};
    bool is_taken = false;
    for (size_t i = 0; i < VT_COUNT(prefixes) && s->shelf.read && !is_taken; i++) {
        char name[2 * VT_DISK_NAME_SIZE];
        snprintf(name, sizeof name, "%s%s.%s", prefixes[i], s->module->name, extension);
        vt_buffer contents = {0};
        if (s->shelf.read(s->shelf.context, name, &contents)) {
            vt_procedure_names found = *s->names;
            unsigned count = read(vt_buffer_bytes(&contents), s->module, &found);
            is_taken = count >= least && count <= most;
            if (is_taken) *s->names = found;
        }
        vt_buffer_free(&contents);
    }
    return is_taken;
}

void vt_procedure_names_find(vt_shelf shelf, const vt_module_name *module, unsigned procedures,
                             vt_procedure_names *names) {
    memset(names, 0, sizeof *names);
    search s = {shelf, module, names};
    unsigned least = procedures ? procedures : 1, most = procedures ? procedures : VT_MODULE_PROCEDURES;
    bool is_keyed = take_file(&s, "SYM", vt_names_from_symbols, 1, most) || take_interface(module, names);
    if (is_keyed && !procedures && vt_has_key(module)) return;
    if (take_file(&s, "REF", vt_names_from_reference, least, most)) return;
    if (!is_keyed) take_file(&s, "DEF", vt_names_from_source, 1, most);
    if (!take_file(&s, "MOD", vt_names_from_source, least, most))
        take_file(&s, "mod", vt_names_from_source, least, most);
}
