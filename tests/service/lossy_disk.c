// Preloaded into a node. While the file that BROKEN_DISK names is there, every flush fails. The first to fail also
// loses the log's latest page, as Linux may: it reports the error once, and never writes that page again.
#define _GNU_SOURCE
#include <errno.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_broken(void) { return access(getenv("BROKEN_DISK"), F_OK) == 0; }

int fsync(int file) { return is_broken() ? (errno = EIO, -1) : syscall(SYS_fsync, file); }

int fdatasync(int file) {
  static const char zeros[4096];
  static int has_lost;
  if (!is_broken()) return syscall(SYS_fdatasync, file);
  if (!has_lost) has_lost = pwrite(file, zeros, sizeof zeros, lseek(file, 0, SEEK_END) - sizeof zeros) > 0;
  errno = EIO;
  return -1;
}
