#include "store/claim.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/error.h"
#include "parallel/topology.h"
#include "store/disk.h"

/* A claim reads "teknspt on HOST, process PID" and, on a second line, counts the beats. */
#define CLAIM_PREFIX "teknspt on "

enum {
    BEATS_PER_PATIENCE = 10,
    STALE_SECONDS = 600, /* more than the clocks of a cluster differ by */
    MOST_ATTEMPTS = 10
};

typedef struct {
    char text[384];
} claim_text;

struct tek_claim {
    tek_path results_path, path;
    int file;
    claim_text owner;
    double beat_seconds, last_beat;
    unsigned beats;
    bool has_heart;
    pthread_t heart;
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    bool released;
};

static void pause_for(double seconds)
{
    for (double end = tek_seconds() + seconds; tek_seconds() < end;) {
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
}

/* Opens the file anew, since only that makes NFS show what other nodes wrote. */
static claim_text read_claim(const tek_claim *claim)
{
    claim_text found = {""};
    int file = open(claim->path.text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file >= 0) {
        ssize_t length = read(file, found.text, sizeof found.text - 1);
        found.text[length > 0 ? length : 0] = '\0';
        close(file);
    }
    return found;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool is_taken_over(const tek_claim *claim)
{
    claim_text found = read_claim(claim);
    return starts_with(found.text, CLAIM_PREFIX) && !starts_with(found.text, claim->owner.text);
}

static bool write_claim(tek_claim *claim)
{
    char text[sizeof(claim_text) + 16];
    int length = snprintf(text, sizeof text, "%s%010u\n", claim->owner.text, claim->beats++);
    errno = ENOSPC;
    return pwrite(claim->file, text, (size_t)length, 0) == length &&
           (fdatasync(claim->file) == 0 || errno == EINVAL);
}

/* False once the file has been removed or replaced. */
static bool is_still_there(const tek_claim *claim)
{
    struct stat opened;
    struct stat named;
    return fstat(claim->file, &opened) == 0 && stat(claim->path.text, &named) == 0 &&
           opened.st_ino == named.st_ino;
}

/* For a claim that someone has removed, or replaced by a copy, while its job lives. */
static void put_back(tek_claim *claim)
{
    claim_text found = read_claim(claim);
    if (found.text[0] && !starts_with(found.text, claim->owner.text)) {
        return;
    }
    int file = open(claim->path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) {
        return;
    }
    bool is_free = flock(file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
    close(is_free ? claim->file : file);
    claim->file = is_free ? file : claim->file;
}

static void beat(tek_claim *claim)
{
    if (!is_taken_over(claim)) {
        if (!is_still_there(claim)) {
            put_back(claim);
        }
        write_claim(claim);
    }
}

void tek_claim_beat(tek_claim *claim)
{
    if (claim && !claim->has_heart && tek_seconds() >= claim->last_beat + claim->beat_seconds) {
        beat(claim);
        claim->last_beat = tek_seconds();
    }
}

static void *keep_beating(void *context)
{
    tek_claim *claim = context;
    pthread_mutex_lock(&claim->mutex);
    while (!claim->released) {
        double due = tek_seconds() + claim->beat_seconds;
        time_t whole = (time_t)due;
        struct timespec until = {whole, (long)(1e9 * (due - (double)whole))};
        if (pthread_cond_timedwait(&claim->wake, &claim->mutex, &until) == ETIMEDOUT) {
            beat(claim);
        }
    }
    pthread_mutex_unlock(&claim->mutex);
    return NULL;
}

static bool may_start_a_thread(void)
{
    int level = MPI_THREAD_FUNNELED;
    if (tek_mpi_is_running()) {
        MPI_Query_thread(&level);
    }
    return level >= MPI_THREAD_FUNNELED;
}

/* The thread blocks all signals, which are for the program's own threads. */
static bool start_heart(tek_claim *claim)
{
    pthread_condattr_t clock;
    pthread_condattr_init(&clock);
    pthread_condattr_setclock(&clock, CLOCK_MONOTONIC);
    pthread_cond_init(&claim->wake, &clock);
    pthread_condattr_destroy(&clock);
    pthread_mutex_init(&claim->mutex, NULL);
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    errno = pthread_create(&claim->heart, NULL, keep_beating, claim);
    bool started = errno == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

static tek_status refuse(const tek_claim *claim, tek_error *error)
{
    claim_text found = read_claim(claim);
    found.text[strcspn(found.text, "\n")] = '\0';
    return tek_fail(error, TEK_BAD_INPUT, "%s is in use by another job (%s)",
                    claim->results_path.text, found.text[0] ? found.text : "just starting");
}

static tek_status cannot_write(const tek_claim *claim, tek_error *error)
{
    tek_error_format(error, "cannot write %s: %s", claim->results_path.text, strerror(errno));
    return errno == ENOSPC || errno == EDQUOT ? TEK_FAILURE : TEK_BAD_INPUT;
}

typedef enum { LOCKED, LOCK_IS_HELD, NO_LOCKS_HERE } lock_outcome;

/* Waits one beat, for the ranks of a job that was just killed to go. */
static lock_outcome lock(const tek_claim *claim)
{
    double end = tek_seconds() + claim->beat_seconds;
    while (flock(claim->file, LOCK_EX | LOCK_NB) != 0) {
        if (errno != EWOULDBLOCK) {
            return NO_LOCKS_HERE;
        }
        if (tek_seconds() > end) {
            return LOCK_IS_HELD;
        }
        pause_for(claim->beat_seconds / 100);
    }
    return LOCKED;
}

static bool stays_silent(const tek_claim *claim, const claim_text *first)
{
    struct stat facts;
    if (fstat(claim->file, &facts) == 0 && time(NULL) - facts.st_mtime > STALE_SECONDS) {
        return true;
    }
    /* A job fills in the claim at once, so an empty one needs less patience. */
    int looks = 4 * (first->text[0] ? BEATS_PER_PATIENCE : 1);
    for (int look = 0; look < looks; look++) {
        pause_for(claim->beat_seconds / 4);
        if (strcmp(read_claim(claim).text, first->text) != 0) {
            return false;
        }
    }
    return true;
}

static bool is_from_this_host(const tek_claim *claim, const claim_text *found)
{
    return strncmp(found->text, claim->owner.text, strcspn(claim->owner.text, ",") + 1) == 0;
}

static tek_status take_open_file(tek_claim *claim, bool created, tek_error *error)
{
    lock_outcome outcome = lock(claim);
    if (outcome == LOCK_IS_HELD || !is_still_there(claim)) {
        return refuse(claim, error);
    }
    claim_text found = read_claim(claim);
    if (found.text[0] && !starts_with(found.text, CLAIM_PREFIX)) {
        return tek_fail(error, TEK_BAD_INPUT, "%s is in the way, and is not teknspt's",
                        claim->path.text);
    }
    bool is_free = created || (outcome == LOCKED && is_from_this_host(claim, &found));
    if (!is_free && !stays_silent(claim, &found)) {
        return refuse(claim, error);
    }
    if (!write_claim(claim)) {
        tek_status status = cannot_write(claim, error);
        unlink(claim->path.text);
        return status;
    }
    /* Of two jobs that both found the claim silent, the last to write has it. */
    if (!is_free) {
        pause_for(claim->beat_seconds / 2);
    }
    return is_taken_over(claim) ? refuse(claim, error) : TEK_OK;
}

static tek_status take(tek_claim *claim, tek_error *error)
{
    for (int attempt = 1;; attempt++) {
        claim->file = open(claim->path.text, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        bool created = claim->file >= 0;
        if (!created && errno == EEXIST) {
            claim->file = open(claim->path.text, O_RDWR | O_CLOEXEC);
            if (claim->file < 0 && errno == ENOENT && attempt < MOST_ATTEMPTS) {
                continue;
            }
        }
        if (claim->file < 0) {
            return cannot_write(claim, error);
        }
        tek_status status = take_open_file(claim, created, error);
        if (status == TEK_OK) {
            return status;
        }
        bool owner_has_left = status == TEK_BAD_INPUT && !is_still_there(claim);
        close(claim->file);
        if (!owner_has_left || attempt == MOST_ATTEMPTS) {
            return status;
        }
    }
}

static void give_up(tek_claim *claim)
{
    if (starts_with(read_claim(claim).text, claim->owner.text) ||
        (is_still_there(claim) && !is_taken_over(claim))) {
        unlink(claim->path.text);
    }
    close(claim->file);
}

tek_status tek_claim_take(tek_claim **claim, const char *results_path, double patience,
                          tek_error *error)
{
    *claim = NULL;
    tek_claim *taken = calloc(1, sizeof *taken);
    if (!taken) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    taken->results_path = tek_path_with(results_path, "");
    taken->path = tek_path_with(results_path, ".claim");
    taken->beat_seconds = patience / BEATS_PER_PATIENCE;
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    snprintf(taken->owner.text, sizeof taken->owner.text, CLAIM_PREFIX "%s, process %ld\n", host,
             (long)getpid());

    tek_status status = take(taken, error);
    taken->has_heart = may_start_a_thread();
    if (status == TEK_OK && taken->has_heart && !start_heart(taken)) {
        status = tek_fail(error, TEK_FAILURE, "cannot start a thread: %s", strerror(errno));
        give_up(taken);
    }
    if (status != TEK_OK) {
        free(taken);
        return status;
    }
    *claim = taken;
    return TEK_OK;
}

void tek_claim_release(tek_claim *claim)
{
    if (!claim) {
        return;
    }
    if (claim->has_heart) {
        pthread_mutex_lock(&claim->mutex);
        claim->released = true;
        pthread_cond_signal(&claim->wake);
        pthread_mutex_unlock(&claim->mutex);
        pthread_join(claim->heart, NULL);
        pthread_cond_destroy(&claim->wake);
        pthread_mutex_destroy(&claim->mutex);
    }
    give_up(claim);
    free(claim);
}

tek_status tek_claim_check(const tek_claim *claim, tek_error *error)
{
    if (is_taken_over(claim)) {
        return tek_fail(error, TEK_FAILURE, "another job has taken over %s, so this one stops",
                        claim->results_path.text);
    }
    return TEK_OK;
}
