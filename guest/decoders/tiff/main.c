/* The TIFF decoder: finds all the directories, and sends a picture for each.
 *
 * The pages of the main chain come first, so that page N is picture N. Then come the directories below them
 * (SubIFDs, of Adobe's Technical Note 1), and last a grey picture for each sample that had no place in its
 * page's own. */
#include "tiff.h"

enum { MAX_PAGES = 1 << 16, SLOTS = 2 * MAX_PAGES };

static tiff_file file;
static tiff_page page;

static struct {
    uint32_t count;
    struct {
        uint64_t offset;
        bool has_children, has_more_samples;
    } all[MAX_PAGES];
    uint32_t directories;
    uint64_t seen[SLOTS]; /* a hash table of the offsets of all of them */
} pages;

static bool is_new(uint64_t offset) {
    uint32_t slot = (uint32_t)(offset % (SLOTS - 1));
    for (; pages.seen[slot]; slot = (slot + 1) % SLOTS)
        if (pages.seen[slot] == offset) return false;
    if (pages.directories++ == MAX_PAGES) too_large("the file has more than 65536 directories", offset);
    pages.seen[slot] = offset;
    return true;
}

/* Returns false if the chain runs into a directory that is already known. */
static bool follow_chain(uint64_t offset) {
    static tiff_directory directory;
    for (; offset; offset = directory.next) {
        if (!is_new(offset)) return false;
        const char *flaw = tiff_read_directory(&directory, &file, offset);
        if (flaw && !pages.count) damaged(flaw, offset);
        if (flaw) {
            doubt("a further directory cannot be read, so pages may be lost", offset);
            break;
        }
        tiff_refuse_camera_raw(&directory);
        if (!tiff_find(&directory, IMAGE_WIDTH) && !tiff_find(&directory, STRIP_OFFSETS)) {
            warn("a directory that describes no picture is passed over", offset);
            continue;
        }
        pages.all[pages.count].has_children = tiff_find(&directory, SUB_DIRECTORIES);
        pages.all[pages.count++].offset = offset;
    }
    return true;
}

static void follow_children(uint64_t parent) {
    tiff_read_directory(&page.directory, &file, parent);
    const tiff_entry *children = tiff_find(&page.directory, SUB_DIRECTORIES);
    for (uint32_t i = 0; tiff_has_integers(children) && i < children->count; i++)
        follow_chain(tiff_integer(&page.directory, children, i));
}

static void load_page(uint32_t index) {
    tiff_read_directory(&page.directory, &file, pages.all[index].offset);
    tiff_describe(&page);
}

static void send_more_samples(uint32_t index) {
    load_page(index);
    for (uint32_t sample = page.colours; sample < page.samples; sample++)
        if (!page.alpha || sample != page.alpha_sample) tiff_send_sample(&page, index + 1, sample);
}

int main(void) {
    uint64_t first = tiff_read_header(&file);
    if (!follow_chain(first)) warn("the chain of directories runs in a circle", first);
    if (!pages.count) damaged("the file has no picture", first);
    for (uint32_t i = 0; i < pages.count; i++)
        if (pages.all[i].has_children) follow_children(pages.all[i].offset);
    for (uint32_t i = 0; i < pages.count; i++) {
        load_page(i);
        if (!page.directory.next && pages.count == 1) tiff_refuse_stack(&page.directory);
        pages.all[i].has_more_samples = page.samples > page.colours + (page.alpha != ALPHA_NONE);
        tiff_send_page(&page);
    }
    for (uint32_t i = 0; i < pages.count; i++)
        if (pages.all[i].has_more_samples) send_more_samples(i);
    return 0;
}
