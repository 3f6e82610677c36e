// What Debian's libstdc++.a takes from glibc and musl lacks. With these it becomes the libstdc++.so
// that Bun's musl build needs. The addon uses none of it, since it has its own C++ library.
char __libc_single_threaded;
void* __dso_handle;

int __cxa_thread_atexit_impl(void) { return 0; }
int _dl_find_object(void) { return -1; }
void arc4random(void) { __builtin_trap(); }
void __strftime_l(void) { __builtin_trap(); }
