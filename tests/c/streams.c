/* Binary input and output, and seeking in the input, through stdio and through descriptors. */
#include "common.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

static void show_place(const char *after) {
    long place = ftell(stdin);
    int byte = getchar();
    fprintf(stderr, "%s: at %ld is %d, end %d\n", after, place, byte, feof(stdin) != 0);
}

static void use_descriptors(void) {
    uint8_t bytes[4] = {0};
    struct stat info = {0};
    int status = fstat(STDIN_FILENO, &info);
    printf("fstat %d %d %d\n", status, S_ISREG(info.st_mode), (int)info.st_size);
    printf("lseek %d\n", (int)lseek(STDIN_FILENO, 2, SEEK_SET));
    printf("pread %d\n", (int)pread(STDIN_FILENO, bytes, 2, 40));
    printf("read %d\n", (int)read(STDIN_FILENO, bytes + 2, 2));
    printf("%d %d %d %d at %d\n", bytes[0], bytes[1], bytes[2], bytes[3],
           (int)lseek(STDIN_FILENO, 0, SEEK_CUR));
    printf("before the start %d\n", lseek(STDIN_FILENO, -99, SEEK_CUR) < 0 && errno == EINVAL);
    printf("seek in output %d\n", lseek(STDOUT_FILENO, 0, SEEK_SET) < 0 && errno == ESPIPE);
    printf("write to input %d\n", write(STDIN_FILENO, bytes, 1) < 0 && errno == EBADF);
    printf("no such descriptor %d\n", read(77, bytes, 1) < 0 && errno == EBADF);
    printf("terminal %d\n", isatty(STDOUT_FILENO));
    printf("close %d\n", close(STDIN_FILENO));
    printf("closed %d\n", read(STDIN_FILENO, bytes, 1) < 0 && errno == EBADF);
}

int main(void) {
    show_place("start");
    fseek(stdin, 0, SEEK_END);
    size_t size = (size_t)ftell(stdin);
    show_place("end");
    if (fseek(stdin, -3, SEEK_END) == 0) show_place("near the end");
    fseek(stdin, 5000, SEEK_SET), show_place("set");
    fseek(stdin, -2000, SEEK_CUR), show_place("back");
    ungetc('x', stdin), show_place("ungetc");
    rewind(stdin);
    uint8_t *all = malloc(size + 1);
    if (!all) return 9;
    fwrite(all, 1, fread(all, 1, size + 1, stdin), stdout);
    free(all);
    show_place("all");
    use_descriptors();
    return 0;
}
