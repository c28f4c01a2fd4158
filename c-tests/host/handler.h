/* Copied under the name that each family of hosts gives its assertion header. */
void _serverAssert(const char *what, const char *file, int line);
