/* Lays out WebAssembly's linear memory: its addresses, its bounds, its first contents and its growth. */
#include "uvc/translate/linker.h"

enum { DATA_PIECE = 1024 }; /* bytes of initial data in one constant */

static vt_reg bound_register(size_t index) {
    return (vt_reg){VT_SEGMENT_MEMORY, 2 + (uint32_t)index, false};
}

/* Keeping one register for each reach makes a bounds check a single comparison. */
vt_reg vt_memory_bound(vt_linker *linker, uint64_t reach) {
    size_t known = (size_t)vt_map_get(&linker->bound_of_reach, reach);
    if (known) return bound_register(known - 1);
    size_t index = linker->reaches.count;
    if (!VT_PUSH(linker->reaches, reach) || !vt_map_put(&linker->bound_of_reach, reach, index + 1))
        vt_writer_out_of_memory(&linker->out);
    return bound_register(index);
}

uint64_t vt_memory_most_bytes(const vt_linker *linker) {
    uint32_t pages = linker->program.has_memory ? linker->program.max_pages : 0;
    return vt_least(pages, VT_MOST_PAGES) * VT_WASM_PAGE;
}

void vt_emit_address(vt_writer *out, vt_reg pointer, uint64_t reach) {
    VT_EMIT(out, LOADR, VT_MEMORY_ADDRESS, pointer);
    VT_EMIT(out, MULT, VT_MEMORY_ADDRESS, vt_negative(out, 8));
    VT_EMIT(out, ADD, VT_MEMORY_ADDRESS, vt_number(out, VT_MEMORY_TOP - 8 * reach));
}

static void emit_data(vt_writer *out, const vt_wasm_data *data) {
    for (size_t done = 0; done < data->bytes.size; done += DATA_PIECE) {
        uint8_t backwards[DATA_PIECE];
        size_t count = (size_t)vt_least(data->bytes.size - done, DATA_PIECE);
        for (size_t i = 0; i < count; i++) backwards[count - 1 - i] = data->bytes.data[done + i];
        uint64_t end = (uint64_t)data->address + done + count;
        VT_EMIT(out, LOADR, VT_MEMORY_ADDRESS, vt_number(out, VT_MEMORY_TOP - 8 * end));
        VT_EMIT(out, STORE, vt_string(out, (vt_bytes){backwards, count}), VT_MEMORY_ADDRESS,
                vt_number(out, 8 * count));
    }
}

void vt_emit_memory_setup(vt_linker *linker) {
    vt_writer *out = &linker->out;
    VT_EMIT(out, LOADR, vt_argument(0, 32), vt_number(out, linker->program.initial_pages));
    vt_emit_call(out, VT_SECTION_GROW);
    for (size_t i = 0; i < linker->program.data.count; i++) emit_data(out, &linker->program.data.items[i]);
}

/* memory.grow. The UVC's memory is endless and starts as zeros, so only the size and the bounds change. */
void vt_emit_grow_section(vt_linker *linker) {
    vt_writer *out = &linker->out;
    vt_reg size = vt_frame(0), old_pages = vt_frame(1), bound = vt_frame(2), refused = vt_label(out);
    VT_EMIT(out, LOADR, size, vt_argument(0, 32));
    VT_EMIT(out, MULT, size, vt_number(out, VT_WASM_PAGE));
    VT_EMIT(out, ADD, size, VT_MEMORY_SIZE);
    VT_EMIT(out, GRT, size, vt_number(out, vt_memory_most_bytes(linker)));
    VT_EMIT(out, BRC, refused);
    VT_EMIT(out, LOADR, old_pages, VT_MEMORY_SIZE);
    VT_EMIT(out, DIV, old_pages, vt_number(out, VT_WASM_PAGE), bound);
    VT_EMIT(out, LOADR, vt_result(32), old_pages);
    VT_EMIT(out, LOADR, VT_MEMORY_SIZE, size);
    for (size_t i = 0; i < linker->reaches.count; i++) {
        VT_EMIT(out, LOADR, bound, size);
        VT_EMIT(out, SUBT, bound, vt_number(out, linker->reaches.items[i]));
        VT_EMIT(out, LOADR, bound_register(i), bound);
    }
    VT_EMIT0(out, BREAK);
    vt_place(out, refused);
    VT_EMIT(out, LOADR, vt_result(32), vt_number(out, UINT32_MAX));
    VT_EMIT0(out, BREAK);
}
