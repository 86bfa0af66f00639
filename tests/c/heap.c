/* malloc and its kin, growing memory, and the functions that move bytes. */
#include "common.h"

static void *checked(void *block) {
    if (!block) exit(9);
    return block;
}

static void churn(void) {
    uint8_t *blocks[32] = {0};
    size_t sizes[32] = {0};
    for (unsigned i = 0; i < 300; i++) {
        size_t slot = next_random() % 32;
        size_t size = 1 + next_random() % 5000;
        uint8_t *block = blocks[slot] = checked(realloc(blocks[slot], size));
        if (size > sizes[slot]) memset(block + sizes[slot], (int)i, size - sizes[slot]);
        sizes[slot] = size;
        memmove(block + i % 2 * (size / 3), block + size / 5, size / 2);
        note(block[0]), note(block[size / 2]), note(block[size - 1]);
    }
    for (size_t slot = 0; slot < 32; slot++) free(blocks[slot]);
    report("churn");
}

/* The last blocks lie above 2 GiB, where an address no longer fits a signed word. */
static void spread(void) {
    enum { SIZE = 600 << 20 };
    volatile uint8_t *blocks[4];
    for (unsigned i = 0; i < COUNT(blocks); i++) {
        blocks[i] = checked(malloc(SIZE));
        blocks[i][0] = (uint8_t)i;
        blocks[i][SIZE - 1] = (uint8_t)next_random();
    }
    for (unsigned i = 0; i < COUNT(blocks); i++)
        note(blocks[i][0]), note(blocks[i][SIZE - 1]), free((void *)blocks[i]);
    report("spread");
}

int main(void) {
    churn(), spread();
    volatile size_t too_much = SIZE_MAX - (1 << 20);
    void *volatile refused = malloc(too_much);
    volatile uint32_t *zeros = checked(calloc(1000, sizeof *zeros));
    printf("%d %" PRIu32 "\n", refused == NULL, zeros[0] | zeros[999]);
    free(refused), free((void *)zeros);
    return 0;
}
