/* The stand-in's conversions from little-endian. */
#include <endian.h>

#define intrev32ifbe le32toh
#define intrev64ifbe le64toh
