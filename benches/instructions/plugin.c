/* A plugin for qemu. It prints how many instructions the guest executes between each call of
 * start_counting and the next of stop_counting, to stderr. qemu's own log could tell the same, but
 * takes minutes. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* Debian has no package with qemu-plugin.h, so these are declared here. */
struct qemu_plugin_tb;
struct qemu_plugin_insn;
typedef void OnTranslation(uint64_t plugin, struct qemu_plugin_tb *block);
typedef void OnExecution(unsigned cpu, void *argument);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, OnTranslation *call);
void qemu_plugin_register_vcpu_tb_exec_cb(struct qemu_plugin_tb *block, OnExecution *call, int flags,
                                          void *argument);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *block);
struct qemu_plugin_insn *qemu_plugin_tb_get_insn(const struct qemu_plugin_tb *block, size_t place);
const char *qemu_plugin_insn_symbol(const struct qemu_plugin_insn *instruction);

#define UNUSED __attribute__((unused))

int qemu_plugin_version = QEMU_MAJOR < 9 ? 1 : 2;

static size_t count;

static void start(UNUSED unsigned cpu, UNUSED void *length) { count = 0; }

static void add(UNUSED unsigned cpu, void *length) { count += (size_t)length; }

static void stop(UNUSED unsigned cpu, UNUSED void *length) {
    fprintf(stderr, "%zu\n", count);
}

/* A block is straight-line code, so all its instructions run whenever it does. */
static void watch(UNUSED uint64_t plugin, struct qemu_plugin_tb *block) {
    const char *function = qemu_plugin_insn_symbol(qemu_plugin_tb_get_insn(block, 0));
    OnExecution *call = add;
    if (function && strcmp(function, "start_counting") == 0) call = start;
    if (function && strcmp(function, "stop_counting") == 0) call = stop;
    qemu_plugin_register_vcpu_tb_exec_cb(block, call, 0, (void *)qemu_plugin_tb_n_insns(block));
}

int qemu_plugin_install(uint64_t plugin, UNUSED const void *info,
                        UNUSED int argc, UNUSED char **argv) {
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, watch);
    return 0;
}
