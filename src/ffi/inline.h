/* Inline definitions of intsetLen and intsetGet, so that in an optimised build a loop over a set
 * makes no calls. They are used only for inlining: taking the address of either function still
 * gives the library's function. Define INTSET_NO_INLINE to leave them out. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && defined(__BYTE_ORDER__) && \
    !defined(__NO_INLINE__) && !defined(INTSET_NO_INLINE)
#ifdef __cplusplus
extern "C" {
#define INTSET_CAST(type, value) static_cast<type>(value)
#else
#define INTSET_CAST(type, value) ((type)(value))
#endif

#define INTSET_INLINE extern __inline__ __attribute__((__gnu_inline__))

/* Reads a little-endian integer of `bits` bits into `to`, from `offset` bytes into `is_`. The set
 * may be at any address. */
#define INTSET_READ(bits, to, offset)                                              \
  __builtin_memcpy(&to, INTSET_CAST(const char *, INTSET_CAST(const void *, is_)) + (offset), \
                   bits / 8);                                                      \
  to = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap##bits(to) : to

/* Calls the library's own function, which reports the error and ends the process. The call goes
 * through a volatile pointer, because a direct call would be inlined again. */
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
        /* This memset writes zero bytes, but GCC cannot tell. Without it, GCC would warn that the
         * caller's variable may be uninitialised, if the caller ignores the return value. */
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
  /* The set is bad, or `value_` is NULL. Pass NULL to the library in both cases, so that the
   * address of the caller's variable does not escape and it can stay in a register. The memset
   * avoids a C++ warning about a literal null pointer. */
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
