/* The benchmark loads the library at run time, so it cannot link to it. The header's inline functions
 * call these two only to report a damaged set, which the benchmark never has. */
#include <stdlib.h>

void intsetLen_v1(void) { abort(); }
void intsetGet_v1(void) { abort(); }
