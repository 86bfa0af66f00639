/* Embeds the UVC: assembles a program that squares a number, and plays the far end of its channel. */
#include <vitrine/uvc.h>
#include <vitrine/uvc_build.h>

#include <stdio.h>
#include <string.h>

static const char assembly[] = "registers: type length address n\n"
                               "section: Square\n"
                               "private: w\n"
                               "    IN    w type  w length  w address\n"
                               "    LOAD  w n  w address  w length\n"
                               "    MULT  w n  w n\n"
                               "    STORE w n  w address  w length\n"
                               "    OUT   w type  w length  w address\n"
                               "    STOP\n";

static vt_status give_number(void *number, vt_uvc_message *message, vt_error *error) {
    (void)error;
    *message = (vt_uvc_message){.type = 1, .bits = 8, .body = number};
    return VT_OK;
}

static vt_status print_square(void *number, const vt_uvc_message *message, vt_error *error) {
    (void)error;
    printf("%d squared is %d\n", *(const uint8_t *)number, message->body[0]);
    return VT_OK;
}

int main(void) {
    vt_source source = {"square.asm", {(const uint8_t *)assembly, strlen(assembly)}};
    vt_buffer module = {0}, diagnostics = {0};
    vt_uvc_program *program = NULL;
    vt_error error = {"the program does not assemble"};
    uint8_t number = 12;
    vt_uvc_host host = {.context = &number, .send = print_square, .receive = give_number};

    vt_status status = vt_uvc_assemble(&source, 1, &module, &diagnostics);
    if (status == VT_OK)
        status = vt_uvc_load((vt_bytes){module.data, module.size}, VT_UVC_FAST, &program, &error);
    if (status == VT_OK)
        status = vt_uvc_run(program, &host, &(vt_uvc_options){.max_steps = 1000}, NULL, &error);

    if (diagnostics.size) fputs((const char *)diagnostics.data, stderr);
    if (status != VT_OK) fprintf(stderr, "%s\n", error.message);
    vt_uvc_free(program);
    vt_buffer_free(&module);
    vt_buffer_free(&diagnostics);
    return (int)status;
}
