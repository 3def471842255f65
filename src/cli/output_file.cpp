#include "cli/output_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <system_error>
#include <thread>
#include <utility>

#include "cli/regular_file.h"

namespace bdpo2::cli {
namespace {

namespace fs = std::filesystem;

constexpr int kMostLinks = 40;  // As in Linux.
constexpr std::chrono::milliseconds kReaderPollInterval{10};

fs::path in_real_folder(const fs::path& path) {
  std::error_code error;
  const fs::path folder = fs::canonical(fs::absolute(path, error).parent_path(), error);
  return error ? path : folder / path.filename();
}

// A link under /proc, where /dev/fd/3 leads, stands for a file that is already open.
bool is_open_descriptor(const fs::path& path) {
  return path.string().starts_with("/proc/") && path.parent_path().filename() == "fd";
}

// Unlike fs::canonical, this also follows a link to a file that does not exist yet.
fs::path follow_links(const std::string& name) {
  fs::path path = in_real_folder(name);
  for (int count = 0; count < kMostLinks && !is_open_descriptor(path); ++count) {
    std::error_code error;
    const fs::path link = fs::read_symlink(path, error);
    if (error) break;
    path = in_real_folder(path.parent_path() / link);
  }
  return path;
}

}  // namespace

bool write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

int write_and_close(int descriptor, std::string_view text) {
  const int error = write_all(descriptor, text) ? 0 : errno;
  return close(descriptor) != 0 && error == 0 ? errno : error;
}

void print(std::string_view text) {
  OutputFile("-").write(text);
}

bool same_file(const std::string& first, const std::string& second) {
  if (first.empty() || second.empty() || first == "-" || second == "-") return false;
  std::error_code error;
  if (fs::exists(first, error))
    return fs::is_regular_file(first, error) && fs::equivalent(first, second, error);
  return follow_links(first) == follow_links(second);
}

OutputFile::OutputFile(std::string name) : name_(std::move(name)) {
  if (name_ == "-") {
    name_ = "standard output";
    descriptor_ = STDOUT_FILENO;
    stream_ = true;
    return;
  }
  target_ = follow_links(name_);
  struct stat file {};
  if (stat(name_.c_str(), &file) != 0) {
    if (errno != ENOENT) fail(errno);
    return;
  }
  if (S_ISDIR(file.st_mode)) fail(EISDIR);
  stream_ = !S_ISREG(file.st_mode) || is_open_descriptor(target_);
  for (const int standard : {STDERR_FILENO, STDOUT_FILENO}) {
    struct stat open_file {};
    if (stream_ && fstat(standard, &open_file) == 0 && open_file.st_dev == file.st_dev &&
        open_file.st_ino == file.st_ino) {
      descriptor_ = standard;
    }
  }
}

bool OutputFile::is_standard_output() const {
  return descriptor_ == STDOUT_FILENO;
}

void OutputFile::check_writable() const {
  if (descriptor_ >= 0) {
    if (::write(descriptor_, "", 0) != 0) fail(errno);
    return;
  }
  if (access(target_.c_str(), W_OK) != 0 && errno != ENOENT) fail(errno);
  if (const int error = stream_ ? 0 : check_replaceable(target_); error != 0) fail(error);
}

void OutputFile::write(std::string_view text, const std::function<bool()>& out_of_time) const {
  if (stream_) return write_stream(text, out_of_time);
  if (const int error = replace_file(target_, text); error != 0) fail(error);
}

void OutputFile::write_stream(std::string_view text, const std::function<bool()>& out_of_time) const {
  if (descriptor_ >= 0) {
    if (!write_all(descriptor_, text)) fail(errno);
    return;
  }
  int descriptor = -1;
  while ((descriptor = open(target_.c_str(), O_WRONLY | O_APPEND | O_NONBLOCK | O_CLOEXEC)) < 0) {
    const int error = errno;
    std::error_code ignored;
    if (error != ENXIO || !fs::is_fifo(target_, ignored)) fail(error);
    if (!out_of_time || out_of_time())
      throw WriteError(fmt::format("cannot write {}: the pipe has no reader", name_));
    std::this_thread::sleep_for(kReaderPollInterval);
  }
  if (const int error = write_and_close(descriptor, text); error != 0) fail(error);
}

void OutputFile::fail(int error) const {
  throw WriteError(fmt::format("cannot write {}: {}", name_, std::generic_category().message(error)));
}

}  // namespace bdpo2::cli
