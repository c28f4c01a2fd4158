/* Runs every test, or those whose names contain the first argument. */
#include "runner.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static struct test {
    const char *name;
    void (*run)(void);
    const char *message;
} tests[200];
static size_t test_count;

void add_test(const char *name, void (*run)(void), const char *message) {
    CHECK(test_count < COUNT(tests));
    tests[test_count++] = (struct test){name, run, message};
}

void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    _exit(1);
}

static _Noreturn void run_in_child(const struct test *test, int errors) {
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    alarm(600); /* A call that never returns is a failure too. */
    if (test->message) dup2(errors, STDERR_FILENO);
    test->run();
    /* Asked last, so that the test's own first call is the one that chooses. */
    const char *expected = getenv("EXPECT_BACKEND");
    CHECK(!expected || strcmp(intsetBackend(), expected) == 0);
    exit(0);
}

static int passes(const struct test *test) {
    int ends[2], status;
    CHECK(pipe(ends) == 0 && fflush(NULL) == 0);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) run_in_child(test, ends[1]);
    close(ends[1]);
    char text[1024] = "";
    FILE *errors = fdopen(ends[0], "r");
    /* Only the first line counts: an emulator adds its own about the signal. */
    if (!fgets(text, sizeof text, errors)) text[0] = '\0';
    CHECK(waitpid(child, &status, 0) == child);
    fclose(errors);
    text[strcspn(text, "\n")] = '\0';

    int aborted = WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT;
    int passed = test->message ? aborted && strcmp(text, test->message) == 0 : status == 0;
    if (!passed) printf("FAILED %s: wait status %#x %s\n", test->name, (unsigned)status, text);
    return passed;
}

int main(int argc, char **argv) {
    int passed = 0, failed = 0;
    for (size_t i = 0; i < test_count; i++) {
        if (argc > 1 && !strstr(tests[i].name, argv[1])) continue;
        if (passes(&tests[i])) passed++;
        else failed++;
    }
    printf("%d passed, %d failed\n", passed, failed);
    return failed || !passed;
}
