#include "cli/regular_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/limits.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <optional>
#include <random>
#include <string>

#include "cli/output_file.h"

namespace bdpo2::cli {
namespace {

constexpr mode_t kNewFileMode = 0666;

std::optional<struct stat> status_of(const std::filesystem::path& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

// The folder, a mount or the owner is in the way, and the file itself may well be writable.
bool calls_for_overwriting(int error) {
  return error == EACCES || error == EPERM || error == EROFS || error == EBUSY || error == EXDEV;
}

// Access control lists are among them. One that the system will not copy is no reason to fail.
void copy_extended_attributes(const std::filesystem::path& from, int to) {
  if (listxattr(from.c_str(), nullptr, 0) <= 0) return;
  std::string names(XATTR_LIST_MAX, '\0');
  names.resize(
      static_cast<std::size_t>(std::max<ssize_t>(0, listxattr(from.c_str(), names.data(), names.size()))));
  std::string value(XATTR_SIZE_MAX, '\0');
  for (std::size_t at = 0; at < names.size(); at = names.find('\0', at) + 1) {
    const ssize_t size = getxattr(from.c_str(), &names[at], value.data(), value.size());
    if (size >= 0) fsetxattr(to, &names[at], value.data(), static_cast<std::size_t>(size), 0);
  }
}

// Returns false if the owner or group cannot be given.
bool take_identity(int descriptor, const std::filesystem::path& path, const struct stat& old) {
  struct stat own {};
  const bool is_same = fstat(descriptor, &own) == 0 && own.st_uid == old.st_uid && own.st_gid == old.st_gid;
  fchmod(descriptor, old.st_mode & ACCESSPERMS);
  copy_extended_attributes(path, descriptor);
  return is_same || fchown(descriptor, old.st_uid, old.st_gid) == 0;
}

// The new file lies beside the old one, as a rename cannot cross file systems.
int write_beside(const std::filesystem::path& path, std::string_view text, bool is_trial) {
  const std::string temporary = path.parent_path() / fmt::format(".bdpo2-{:08x}.tmp", std::random_device()());
  const int descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, kNewFileMode);
  if (descriptor < 0) return errno;
  const std::optional<struct stat> old = status_of(path);
  const bool is_like_old = !old || take_identity(descriptor, path, *old);
  int error = write_and_close(descriptor, is_like_old ? text : "");
  if (!is_like_old) error = EPERM;
  if (error == 0 && !is_trial && rename(temporary.c_str(), path.c_str()) != 0) error = errno;
  if (error != 0 || is_trial) unlink(temporary.c_str());
  return error;
}

// Room is claimed first, so that a full disk leaves the old text. The new one goes over it in one call,
// padded with line ends, so that the file reads as one or the other before it is cut to length.
int overwrite(int descriptor, std::string_view text) {
  const off_t old_size = lseek(descriptor, 0, SEEK_END);
  if (old_size < 0) return errno;
  std::string padded(text);
  padded.resize(std::max(text.size(), static_cast<std::size_t>(old_size)), '\n');
  rlimit most{};
  if (getrlimit(RLIMIT_FSIZE, &most) == 0 && padded.size() > most.rlim_cur) return EFBIG;
  if (!write_all(descriptor, std::string(padded.size() - static_cast<std::size_t>(old_size), '\n'))) {
    const int error = errno;
    return ftruncate(descriptor, old_size) == 0 ? error : errno;
  }
  const bool is_written = lseek(descriptor, 0, SEEK_SET) == 0 && write_all(descriptor, padded) &&
                          ftruncate(descriptor, static_cast<off_t>(text.size())) == 0;
  return is_written ? 0 : errno;
}

int write_either_way(const std::filesystem::path& path, std::string_view text, bool is_trial) {
  const std::optional<struct stat> old = status_of(path);
  if (!old || old->st_nlink == 1) {
    const int error = write_beside(path, text, is_trial);
    if (!old || !calls_for_overwriting(error)) return error;
  }
  const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int error = is_trial ? 0 : overwrite(descriptor, text);
  return close(descriptor) != 0 && error == 0 ? errno : error;
}

}  // namespace

int replace_file(const std::filesystem::path& path, std::string_view text) {
  return write_either_way(path, text, false);
}

int check_replaceable(const std::filesystem::path& path) {
  return write_either_way(path, "\n", true);
}

}  // namespace bdpo2::cli
