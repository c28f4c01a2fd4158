/* Runs a Redis or Valkey fork's set commands and SORT on libintset, when the sets hold integers. Compile
 * it beside the replacement intset.c. SPDX-License-Identifier: BSD-3-Clause
 *
 * The "host" is the server that this file is compiled into. A command here may "decline" a call, and the
 * host's original function then runs as if this file were not there. So a command may decline only until
 * it has had a side effect that the host's function would repeat.
 *
 * Module code can run, and write to any key, inside a look-up that misses or expires a key, and inside
 * dbAdd, setKey, dbDelete and a keyspace notification. Nothing that was read before such a call is used
 * after it.
 *
 * INFO libintset counts the calls that this file ran, and those that it left to the host.
 * INTSET_COMMANDS=off in the environment leaves all commands to the host, and INTSET_COMMANDS=show lists
 * on standard error the commands that this file takes over. INTSET_SSCAN=paged makes SSCAN return large
 * intsets in pages.
 *
 * In libintset's source each part of this file is a separate file in dropin/commands/, and `make dropin`
 * joins them. A part uses only the parts above it. */
#include "server.h"

#include "intset.h" /* Either the host's header or libintset's. Both work. */

#include "commands/versions.c"

#if !HOST_HAS(IS_KNOWN) && defined(VALKEY_VERSION_NUM)
#error "libintset: intset_commands.c does not know this host; the newest Valkey that it knows is 9.1. \
To try a newer one, add -DINTSET_HOST=VALKEY_9_1 to CFLAGS, and check the server with libintset's \
`make test-server`. intset.c works without this file. See docs/servers.md."
#elif !HOST_HAS(IS_KNOWN)
#error "libintset: intset_commands.c does not know this host; the newest Redis that it knows is 8.10. \
To try a newer one, add -DINTSET_HOST=REDIS_8_10 to CFLAGS, and check the server with libintset's \
`make test-server`. intset.c works without this file. See docs/servers.md."
#else

#include "commands/hosts.c"

#include "commands/library.c"

#include "commands/keys.c"

#include "commands/replies.c"

#include "commands/gather.c"

#include "commands/method.c"

#include "commands/algebra.c"

#include "commands/several_sets.c"

#include "commands/one_set.c"

#include "commands/pop.c"

#include "commands/pages.c"

#include "commands/scan.c"

#include "commands/sort.c"

#include "commands/take_over.c"

#endif /* A known host */
