#include "input/text.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <poll.h>
#include <pwd.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/error.h"

enum { LARGEST_FILE = 1 << 20, PATIENCE_SECONDS = 2 };

/* Reads to the end, or to one byte past the limit. Returns NULL or the cause of failure. */
static const char *read_bytes(int descriptor, char *bytes, size_t *size)
{
    double deadline = tek_seconds() + PATIENCE_SECONDS;
    while (*size <= LARGEST_FILE) {
        ssize_t got = read(descriptor, bytes + *size, LARGEST_FILE + 1 - *size);
        if (got == 0) {
            struct stat about;
            bool is_pipe = fstat(descriptor, &about) == 0 && S_ISFIFO(about.st_mode);
            return is_pipe && *size == 0 ? "it is a pipe that nothing writes to" : NULL;
        }
        if (got > 0) {
            *size += (size_t)got;
        } else if (errno != EAGAIN && errno != EINTR) {
            return strerror(errno);
        } else if (tek_seconds() > deadline) {
            return "it is a pipe or a terminal whose text does not end";
        } else {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, 100);
        }
    }
    return "it is over 1 MiB";
}

/* From the byte-order mark, or else from the zeros around a first character that is ASCII. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (size >= 4 && !bytes[0] && !bytes[1]) {
        return "UTF-32BE";
    }
    if (size >= 4 && !bytes[2] && !bytes[3]) {
        return "UTF-32LE";
    }
    if (size >= 2 && (!bytes[0] || memcmp(bytes, "\xFE\xFF", 2) == 0)) {
        return "UTF-16BE";
    }
    if (size >= 2 && (!bytes[1] || memcmp(bytes, "\xFF\xFE", 2) == 0)) {
        return "UTF-16LE";
    }
    return NULL;
}

/* A new string, or NULL when the bytes are not in that encoding. Updates *size. */
static char *to_utf8(const char *encoding, const char *bytes, size_t *size)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return NULL;
    }
    size_t room = 2 * *size;
    char *text = calloc(room + 1, 1);
    char *from = (char *)bytes;
    char *to = text;
    if (text && iconv(converter, &from, size, &to, &room) != (size_t)-1) {
        *size = (size_t)(to - text);
    } else {
        free(text);
        text = NULL;
    }
    iconv_close(converter);
    return text;
}

bool tek_text_is_utf8(const char *text)
{
    size_t size = strlen(text);
    char *copy = to_utf8("UTF-8", text, &size);
    bool valid = copy != NULL;
    free(copy);
    return valid;
}

/* Line ends, and what a word processor or a PDF puts in place of plain characters. */
static void make_plain(char *text)
{
    static const char *const changes[][2] = {
        {"\r\r\n", "\n"}, {"\r\n", "\n"},   {"\r", "\n"},     {"\x1A", ""},    {"\uFEFF", ""},
        {"\u200B", ""},   {"\u00A0", " "},  {"\u2009", " "},  {"\u202F", " "}, {"\u2018", "'"},
        {"\u2019", "'"},  {"\u201C", "\""}, {"\u201D", "\""}, {"\u2212", "-"}};
    const size_t count = sizeof changes / sizeof *changes;
    char *to = text;
    for (const char *from = text; *from;) {
        size_t i = 0;
        while (i < count && strncmp(from, changes[i][0], strlen(changes[i][0])) != 0) {
            i++;
        }
        if (i == count) {
            *to++ = *from++;
        } else {
            from += strlen(changes[i][0]);
            to = mempcpy(to, changes[i][1], strlen(changes[i][1]));
        }
    }
    *to = '\0';
}

static const char *decode(const char *bytes, size_t size, char **text)
{
    const char *encoding = wide_encoding(bytes, size);
    *text = encoding ? to_utf8(encoding, bytes, &size) : strndup(bytes, size);
    if (!*text || strlen(*text) != size) {
        free(*text);
        *text = NULL;
        return "it is not text in UTF-8 or UTF-16";
    }
    make_plain(*text);
    return NULL;
}

tek_status tek_text_read(const char *path, char **text, tek_error *error)
{
    *text = NULL;
    char *bytes = calloc(LARGEST_FILE + 2, 1);
    if (!bytes) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    size_t size = 0;
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    const char *fault = descriptor < 0 ? strerror(errno) : read_bytes(descriptor, bytes, &size);
    if (descriptor >= 0) {
        close(descriptor);
    }
    if (memcmp(bytes, "\x89HDF", 4) == 0) {
        fault = "it is an HDF5 file; a results file is named with output=FILE";
    } else if (!fault) {
        fault = decode(bytes, size, text);
    }
    free(bytes);
    return *text ? TEK_OK
                 : tek_fail(error, TEK_BAD_INPUT, "%s: cannot read it as an input file: %s", path,
                            fault);
}

/* NULL for a user who does not exist. */
static const char *home_of(const char *user)
{
    const char *home = getenv("HOME");
    if (!*user && home && *home) {
        return home;
    }
    const struct passwd *entry = *user ? getpwnam(user) : getpwuid(getuid());
    return entry ? entry->pw_dir : NULL;
}

char *tek_text_expand_home(const char *name)
{
    const char *rest = name + strcspn(name, "/");
    const char *home = NULL;
    if (*name == '~') {
        char user[256];
        snprintf(user, sizeof user, "%.*s", (int)(rest - name - 1), name + 1);
        home = home_of(user);
    }
    char *expanded = NULL;
    return asprintf(&expanded, "%s%s", home ? home : "", home ? rest : name) < 0 ? NULL : expanded;
}

char *tek_text_trim(char *text)
{
    static const char blanks[] = " \t\n\v\f\r";
    text += strspn(text, blanks);
    size_t length = strlen(text);
    while (length > 0 && strchr(blanks, text[length - 1])) {
        text[--length] = '\0';
    }
    return text;
}
