#include "cli/output_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <fstream>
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

}  // namespace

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

int close_after(int descriptor, int error) {
  return close(descriptor) != 0 && error == 0 ? errno : error;
}

void print(std::string_view text) {
  OutputFile("-").write(text);
}

void share_position_of_standard_streams() {
  std::error_code error;
  if (fs::is_regular_file("/dev/stdout", error) && fs::equivalent("/dev/stdout", "/dev/stderr", error))
    dup2(STDOUT_FILENO, STDERR_FILENO);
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
  write_like(*this, text);
}

void OutputFile::write_like(const OutputFile& model, std::string_view text) const {
  if (const int error = replace_file(target_, model.target_, text); error != 0) fail(error);
}

std::string OutputFile::read(std::size_t most_bytes) const {
  if (stream_) return {};
  std::string text(most_bytes, '\0');
  std::ifstream file(target_, std::ios::binary);
  text.resize(static_cast<std::size_t>(file.read(text.data(), std::ssize(text)).gcount()));
  return text;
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
  if (const int error = close_after(descriptor, write_all(descriptor, text) ? 0 : errno); error != 0)
    fail(error);
}

void OutputFile::fail(int error) const {
  const std::string cause =
      error == EMLINK ? "it cannot be replaced by a rename, and writing into it would change its hard links"
                      : std::generic_category().message(error);
  throw WriteError(fmt::format("cannot write {}: {}", name_, cause));
}

}  // namespace bdpo2::cli
