/* In an optimised build, a loop of intsetLen and intsetGet makes no calls. These definitions serve
 * only for inlining: the address of either function is still the library's. Define INTSET_NO_INLINE
 * to leave them out. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && defined(__BYTE_ORDER__) && \
    !defined(__NO_INLINE__) && !defined(INTSET_NO_INLINE)
#ifdef __cplusplus
extern "C" {
#define INTSET_CAST(type, value) static_cast<type>(value)
#else
#define INTSET_CAST(type, value) ((type)(value))
#endif

#define INTSET_INLINE extern __inline__ __attribute__((__gnu_inline__))

/* Reads a little-endian number of so many bits from `is_`, which may be at any address. */
#define INTSET_READ(bits, to, offset)                                              \
  __builtin_memcpy(&to, INTSET_CAST(const char *, INTSET_CAST(const void *, is_)) + (offset), \
                   bits / 8);                                                      \
  to = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap##bits(to) : to

/* Lets the library report an error, which ends the process. A direct call would be inlined again. */
#define INTSET_FAIL(function, arguments)              \
  {                                                   \
    __typeof__(&function) volatile call_ = function;  \
    call_ arguments;                                  \
    __builtin_trap();                                 \
  }

INTSET_INLINE uint32_t intsetLen(const intset *is_) {
  uint32_t width_, length_;
  if (is_) {
    INTSET_READ(32, width_, 0);
    INTSET_READ(32, length_, 4);
    if (__builtin_expect(width_ == 2 || width_ == 4 || width_ == 8, 1)) return length_;
  }
  INTSET_FAIL(intsetLen, (is_))
}

INTSET_INLINE uint8_t intsetGet(intset_const intset *is_, uint32_t pos_, int64_t *value_) {
  uint32_t width_, length_;
  uint64_t word_;
  if (is_) {
    INTSET_READ(32, width_, 0);
    INTSET_READ(32, length_, 4);
    if (__builtin_expect(width_ == 2 || width_ == 4 || width_ == 8, 1)) {
      if (pos_ >= length_) {
#ifndef __clang__
        /* This writes nothing, but GCC cannot tell. Otherwise it would warn a program that ignores
         * the result that its variable may be uninitialised. */
        size_t none_ = 0;
        __asm__("" : "+r"(none_));
        if (value_) __builtin_memset(value_, 0, none_);
#endif
        return 0;
      }
      if (value_) {
        /* Read the eight bytes that end with the member, and shift out the rest. That needs no
         * branch on the width. For the first members, the rest is part of the header. */
        INTSET_READ(64, word_, INTSET_CAST(size_t, pos_) * width_ + width_);
        *value_ = INTSET_CAST(int64_t, word_) >> (64 - 8 * width_);
        return 1;
      }
    }
  }
  /* The set is bad, or `value_` is NULL. Passing NULL on lets the caller keep its variable in a
   * register. C++ would warn of the literal. */
  __builtin_memset(&value_, 0, sizeof value_);
  INTSET_FAIL(intsetGet, (is_, pos_, value_))
}

#undef INTSET_CAST
#undef INTSET_INLINE
#undef INTSET_READ
#undef INTSET_FAIL
#ifdef __cplusplus
}
#endif
#endif
