/* Copied under the name that each family of hosts gives its assertion header. */
#ifdef WITHOUT_CONST
#define TEXT char *
#else
#define TEXT const char *
#endif

void _serverAssert(TEXT what, TEXT file, int line);
