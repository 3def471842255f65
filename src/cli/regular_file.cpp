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
constexpr mode_t kPrivateMode = 0600;
constexpr const char* kAccessList = "system.posix_acl_access";

std::optional<struct stat> status_of(const std::filesystem::path& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

// The folder, a mount or the owner is in the way, and the file itself may well be writable.
bool calls_for_overwriting(int error) {
  return error == EACCES || error == EPERM || error == EROFS || error == EBUSY || error == EXDEV;
}

// Returns false if an access control list was left behind. Any other attribute is no reason to fail.
bool copy_extended_attributes(const std::filesystem::path& from, int to) {
  if (listxattr(from.c_str(), nullptr, 0) <= 0) return true;
  std::string names(XATTR_LIST_MAX, '\0');
  names.resize(
      static_cast<std::size_t>(std::max<ssize_t>(0, listxattr(from.c_str(), names.data(), names.size()))));
  std::string value(XATTR_SIZE_MAX, '\0');
  bool has_lists = true;
  for (std::size_t at = 0; at < names.size(); at = names.find('\0', at) + 1) {
    const ssize_t size = getxattr(from.c_str(), &names[at], value.data(), value.size());
    if (size < 0 || fsetxattr(to, &names[at], value.data(), static_cast<std::size_t>(size), 0) != 0)
      has_lists = has_lists && !std::string_view(&names[at]).starts_with("system.");
  }
  return has_lists;
}

// For a file that has lost its group or its list: beyond the owner, only what everybody could do.
mode_t narrowed_mode(const std::filesystem::path& model, mode_t mode) {
  const mode_t everybody =
      getxattr(model.c_str(), kAccessList, nullptr, 0) > 0 ? 0 : mode >> 3 & mode & S_IRWXO;
  return (mode & S_IRWXU) | everybody << 3 | everybody;
}

// Opens a private file to the users of `model`, and at no point to others. Returns false if it falls short.
bool take_identity(int descriptor, const std::filesystem::path& model, const struct stat& old) {
  fremovexattr(descriptor, kAccessList);  // The folder's default.
  struct stat own {};
  if (fstat(descriptor, &own) != 0) return false;
  const bool has_users = (own.st_gid == old.st_gid || fchown(descriptor, own.st_uid, old.st_gid) == 0) &&
                         copy_extended_attributes(model, descriptor);
  const mode_t mode = has_users ? old.st_mode & ACCESSPERMS : narrowed_mode(model, old.st_mode);
  // On NFS, setting the mode would rewrite a list that has just set it.
  if (fstat(descriptor, &own) != 0 || (own.st_mode & ACCESSPERMS) != mode) fchmod(descriptor, mode);
  return (own.st_uid == old.st_uid || fchown(descriptor, old.st_uid, own.st_gid) == 0) && has_users;
}

// Some file systems cannot sync.
bool sync_file(int descriptor) {
  return fsync(descriptor) == 0 || errno == EINVAL;
}

struct Replacement {
  const std::filesystem::path& path;
  const std::filesystem::path& model;
  std::string_view text;
  bool is_trial;
};

// The new file lies beside the old one, as a rename cannot cross file systems.
int write_beside(const Replacement& replacement, bool needs_identity) {
  const auto& [path, model, text, is_trial] = replacement;
  const std::string temporary = path.parent_path() / fmt::format(".bdpo2-{:08x}.tmp", std::random_device()());
  const std::optional<struct stat> old = status_of(model);
  const int descriptor =
      open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? kPrivateMode : kNewFileMode);
  if (descriptor < 0) return errno;
  int error = old && !take_identity(descriptor, model, *old) && needs_identity ? EPERM : 0;
  if (error == 0 && !(write_all(descriptor, text) && (is_trial || sync_file(descriptor)))) error = errno;
  error = close_after(descriptor, error);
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
                          ftruncate(descriptor, static_cast<off_t>(text.size())) == 0 &&
                          sync_file(descriptor);
  return is_written ? 0 : errno;
}

int write_either_way(const Replacement& replacement) {
  const std::optional<struct stat> old = status_of(replacement.path);
  // The other links may be backups.
  const bool may_overwrite = old && old->st_nlink == 1;
  const int error = write_beside(replacement, may_overwrite);
  if (!old || !calls_for_overwriting(error)) return error;
  if (!may_overwrite) return EMLINK;
  const int descriptor = open(replacement.path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  return close_after(descriptor, replacement.is_trial ? 0 : overwrite(descriptor, replacement.text));
}

}  // namespace

int replace_file(const std::filesystem::path& path, const std::filesystem::path& model,
                 std::string_view text) {
  return write_either_way({path, model, text, false});
}

int check_replaceable(const std::filesystem::path& path) {
  return write_either_way({path, path, "\n", true});
}

}  // namespace bdpo2::cli
