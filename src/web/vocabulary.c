/* Lists each language's words for the editor, from the tables of its assembler or compiler. */
#include "web/call.h"

#include "alvis/compiler/lexer.h"
#include "dvm/asm/assemble.h"
#include "dvm/instructions.h"
#include "modula/check/standard.h"
#include "modula/syntax/lexer.h"
#include "ramm/instructions.h"
#include "uvc/asm/tokens.h"
#include "uvc/instruction.h"

#define AS_NAME(name, ...) #name,
#define AS_ONLY_NAME(name) #name,
#define AS_SPELLING(name, spelling) spelling,

/* A NULL is passed over. */
#define REPLY_WORDS(...) \
    reply_words((const char *const[]){__VA_ARGS__}, VT_COUNT(((const char *const[]){__VA_ARGS__})))

static void reply_words(const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (words[i]) vt_reply_text(NULL, words[i]);
}

static void ramm_words(bool builtins) {
    for (int code = 0; code < VT_RAMM_OPERATIONS; code++)
        if ((code >= VT_RAMM_END) == builtins) REPLY_WORDS(vt_ramm_operations[code].name);
}

static void dvm_words(bool builtins) {
    for (size_t i = 0; builtins && vt_dvm_directive_name(i); i++) REPLY_WORDS(vt_dvm_directive_name(i));
    for (const vt_dvm_op_row *op = vt_dvm_ops; !builtins && op < vt_dvm_ops + VT_DVM_NO_OP; op++)
        REPLY_WORDS(op->name, strcmp(op->name, op->early_name) != 0 ? op->early_name : NULL);
}

static void uvc_words(bool builtins) {
    if (builtins)
        REPLY_WORDS(VT_ASM_DIRECTIVES);
    else
        REPLY_WORDS(VT_UVC_OPS(AS_NAME));
}

static void modula_words(bool builtins) {
    if (builtins)
        REPLY_WORDS(M2_FUNCTIONS(AS_NAME) M2_PROPER_PROCEDURES(AS_NAME) "BITSET", "BOOLEAN", "CARDINAL",
                    "CHAR", "INTEGER", "LONGCARD", "LONGINT", "LONGREAL", "PROC", "REAL", "FALSE", "NIL",
                    "TRUE");
    else
        REPLY_WORDS(M2_KEYWORDS(AS_ONLY_NAME));
}

/* The words of the text form's diagram, and the types, are names to the lexer. */
static void alvis_words(bool builtins) {
    if (builtins)
        REPLY_WORDS("connect", "outside", "invariant", "Bool", "Char", "Double", "Int", "String", "Word");
    else
        REPLY_WORDS(VT_AC_KEYWORDS(AS_SPELLING));
}

VT_WEB_CALL(vocabulary) {
    static const struct {
        const char *machine;
        void (*reply)(bool builtins);
    } languages[] = {{"ramm", ramm_words},
                     {"dvm", dvm_words},
                     {"uvc", uvc_words},
                     {"lilith", modula_words},
                     {"alvis", alvis_words}};
    const char *machine = vt_request_text("machine");
    for (size_t i = 0; i < VT_COUNT(languages); i++) {
        if (strcmp(languages[i].machine, machine) != 0) continue;
        for (int builtins = 0; builtins <= 1; builtins++) {
            vt_reply_list(builtins ? "builtins" : "keywords");
            languages[i].reply(builtins);
            vt_reply_close();
        }
        return VT_OK;
    }
    return VT_FAIL(error, VT_REFUSED, "there is no machine '%s'", machine);
}
