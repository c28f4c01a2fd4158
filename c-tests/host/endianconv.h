/* The stand-in's conversions from little-endian. */
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define intrev32ifbe __builtin_bswap32
#define intrev64ifbe __builtin_bswap64
#else
#define intrev32ifbe(value) (value)
#define intrev64ifbe(value) (value)
#endif
