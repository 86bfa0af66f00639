/* Turns the window's events into the machine's keys and mouse, and acts on the window's own keys. */
#include "base/amounts.h"
#include "base/text.h"
#include "cli/run/live.h"
#include "cli/run/window_parts.h"
#include "cli/screenshot.h"

#include <sys/stat.h>

/* ---- The mouse ---- */

static void send_mouse(const cli_window *self, vt_machine *machine) {
    uint32_t buttons = self->by_keys | self->by_host[0] | self->by_host[1] | self->by_host[2];
    vt_machine_send(
        machine, &(vt_event){.kind = VT_EVENT_MOUSE, .x = self->x, .y = self->y, .buttons = buttons}, NULL);
}

static void move_mouse(cli_window *self, vt_machine *machine, int x, int y) {
    SDL_Point dot = cli_window_dot_at(self, (SDL_Point){x, y});
    self->x = (uint32_t)dot.x;
    self->y = (uint32_t)dot.y;
    send_mouse(self, machine);
}

static uint32_t button_for(uint8_t host_button, unsigned modifiers) {
    if (host_button != SDL_BUTTON_LEFT)
        return host_button == SDL_BUTTON_MIDDLE ? VT_BUTTON_MIDDLE : VT_BUTTON_RIGHT;
    if (modifiers & KMOD_CTRL) return VT_BUTTON_MIDDLE;
    return modifiers & KMOD_SHIFT ? VT_BUTTON_RIGHT : VT_BUTTON_LEFT;
}

static void take_button(cli_window *self, vt_machine *machine, const SDL_MouseButtonEvent *event) {
    if (event->button < SDL_BUTTON_LEFT || event->button > SDL_BUTTON_RIGHT) return;
    self->by_host[event->button - SDL_BUTTON_LEFT] =
        event->state == SDL_PRESSED ? button_for(event->button, self->modifiers) : 0;
    move_mouse(self, machine, event->x, event->y);
}

/* ---- The window's own keys ---- */

static void paste(cli_window *self, vt_machine *machine) {
    char *clipboard = self->sdl.GetClipboardText();
    vt_buffer text = {0};
    vt_error error;
    if (vt_text_decode(vt_text_bytes(clipboard ? clipboard : ""), &text, &error) != VT_OK) {
        cli_window_note(self, "cannot paste: %s", error.message);
    } else if (!text.size) {
        cli_window_note(self, "the clipboard holds no text");
    } else {
        size_t lacking = cli_live_type(machine, vt_buffer_bytes(&text));
        if (lacking)
            cli_window_note(self, "left out %zu character%s that the machine cannot take", lacking,
                            vt_plural(lacking));
    }
    vt_buffer_free(&text);
    self->sdl.free(clipboard);
}

static void take_screenshot(cli_window *self, vt_machine *machine) {
    char path[32];
    struct stat info;
    unsigned number = 0;
    do snprintf(path, sizeof path, "screenshot-%u.png", ++number);
    while (lstat(path, &info) == 0);
    vt_error error;
    if (cli_write_screenshot(machine, path, &error) == VT_OK)
        cli_window_note(self, "saved %s", path);
    else
        cli_window_note(self, "no screenshot: %s", error.message);
}

static void switch_full_screen(cli_window *self, vt_machine *machine) {
    (void)machine;
    bool is_full = self->sdl.GetWindowFlags(self->frame) & SDL_WINDOW_FULLSCREEN;
    self->sdl.SetWindowFullscreen(self->frame, is_full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}

static void switch_pointer(cli_window *self, vt_machine *machine) {
    (void)machine;
    self->is_pointer_chosen = true;
    self->sdl.ShowCursor(self->sdl.ShowCursor(SDL_QUERY) == SDL_ENABLE ? SDL_DISABLE : SDL_ENABLE);
}

static void leave(cli_window *self, vt_machine *machine) {
    (void)machine;
    self->is_closed = true;
}

/* False if the key is not the window's. */
static bool take_own_key(cli_window *self, vt_machine *machine, const SDL_KeyboardEvent *event) {
    static const struct {
        SDL_Keycode key;
        bool control, shift;
        void (*act)(cli_window *self, vt_machine *machine);
    } keys[] = {
        {SDLK_INSERT, false, true, paste},
        {SDLK_v, true, true, paste},
        {SDLK_q, true, true, leave},
        {SDLK_F10, false, false, switch_pointer},
        {SDLK_F11, false, false, switch_full_screen},
        {SDLK_F12, false, false, take_screenshot},
    };
    bool control = event->keysym.mod & KMOD_CTRL, shift = event->keysym.mod & KMOD_SHIFT;
    for (size_t i = 0; i < VT_COUNT(keys); i++) {
        if (keys[i].key != event->keysym.sym || keys[i].control != control || keys[i].shift != shift)
            continue;
        if (!event->repeat) keys[i].act(self, machine);
        return true;
    }
    return false;
}

/* ---- The machine's keys ---- */

static void send_key(vt_machine *machine, uint32_t key) {
    vt_machine_send(machine, &(vt_event){.kind = VT_EVENT_KEY, .key = key}, NULL);
}

/* 0 for any other key. */
static uint32_t special_key(SDL_Keysym key) {
    static const SDL_Keycode in_order[] = {SDLK_UP,  SDLK_DOWN,   SDLK_LEFT,     SDLK_RIGHT, SDLK_HOME,
                                           SDLK_END, SDLK_PAGEUP, SDLK_PAGEDOWN, SDLK_DELETE};
    uint32_t modifiers =
        (key.mod & KMOD_SHIFT ? VT_WITH_SHIFT : 0) | (key.mod & KMOD_CTRL ? VT_WITH_CONTROL : 0);
    for (uint32_t i = 0; i < VT_COUNT(in_order); i++)
        if (key.sym == in_order[i]) return VT_SPECIAL_UP + i + modifiers;
    return 0;
}

static void turn_wheel(vt_machine *machine, int notches) {
    enum { MOST = 10 }; /* a touchpad may report hundreds */
    for (int i = 0; i < MOST && (i < notches || -i > notches); i++)
        send_key(machine, notches > 0 ? VT_SPECIAL_WHEEL_UP : VT_SPECIAL_WHEEL_DOWN);
}

/* For a key that SDL does not report as text; else 0. */
static uint32_t control_character(SDL_Keysym key) {
    if (special_key(key)) return special_key(key);
    switch (key.sym) {
    case SDLK_RETURN:
    case SDLK_KP_ENTER: return '\n';
    case SDLK_TAB:
        if (key.mod & (KMOD_ALT | KMOD_GUI)) return 0; /* it switches windows */
        return key.mod & KMOD_SHIFT ? VT_SPECIAL_BACK_TAB : '\t';
    case SDLK_BACKSPACE:
    case SDLK_ESCAPE: return (uint32_t)key.sym;
    default: return (key.mod & KMOD_CTRL) && key.sym >= '[' && key.sym <= 'z' ? (uint32_t)key.sym & 0x1F : 0;
    }
}

static void take_key(cli_window *self, vt_machine *machine, const SDL_KeyboardEvent *event) {
    bool is_down = event->state == SDL_PRESSED;
    self->modifiers = event->keysym.mod;
    if (event->keysym.sym >= SDLK_F1 && event->keysym.sym <= SDLK_F3) {
        uint32_t button = (uint32_t)VT_BUTTON_LEFT << (event->keysym.sym - SDLK_F1);
        self->by_keys = is_down ? self->by_keys | button : self->by_keys & ~button;
        if (!event->repeat) send_mouse(self, machine);
    } else if (is_down && !take_own_key(self, machine, event)) {
        uint32_t key = control_character(event->keysym);
        if (key) send_key(machine, key);
    }
}

bool cli_window_take_events(cli_window *self, vt_machine *machine) {
    for (SDL_Event event; self->sdl.PollEvent(&event);) {
        switch (event.type) {
        case SDL_QUIT: leave(self, machine); break;
        case SDL_KEYDOWN:
        case SDL_KEYUP: take_key(self, machine, &event.key); break;
        case SDL_TEXTINPUT:
            if (cli_live_type(machine, vt_text_bytes(event.text.text)))
                cli_window_note(self, "the machine has no key '%s'", event.text.text);
            break;
        case SDL_MOUSEMOTION: move_mouse(self, machine, event.motion.x, event.motion.y); break;
        case SDL_MOUSEWHEEL: turn_wheel(machine, event.wheel.y); break;
        case SDL_MOUSEBUTTONDOWN:
        case SDL_MOUSEBUTTONUP: take_button(self, machine, &event.button); break;
        case SDL_WINDOWEVENT:
        case SDL_RENDER_TARGETS_RESET: self->needs_drawing = true; break;
        default: break;
        }
    }
    return !self->is_closed;
}
