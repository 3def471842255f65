#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace bdpo2::cli {

struct WriteError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Returns false, with errno set, if not all of the text could be written.
bool write_all(int descriptor, std::string_view text);
// Closes a file, and returns `error` or else the error of that, or 0.
int close_after(int descriptor, int error);
// Throws WriteError.
void print(std::string_view text);
// After `> log 2> log`, the two would write over each other.
void share_position_of_standard_streams();

// Unlike std::filesystem::canonical, this also follows a link to a file that does not exist yet.
std::filesystem::path follow_links(const std::string& name);

// Where an output goes. A regular file, reached through any symbolic links, is replaced as a whole.
// Anything else is a stream, which cannot take back what it was given. Every failure is a WriteError.
class OutputFile {
 public:
  // "-" is standard output.
  explicit OutputFile(std::string name);

  bool is_stream() const { return stream_; }
  bool is_standard_output() const;
  // Tries as much as it can without changing the output.
  void check_writable() const;
  // A named pipe is waited for until it has a reader, or `out_of_time` says so.
  void write(std::string_view text, const std::function<bool()>& out_of_time = nullptr) const;
  // For a new regular file, which only the users of `model` may use.
  void write_like(const OutputFile& model, std::string_view text) const;
  // The beginning of what a regular file holds now. Empty if there is nothing to read.
  std::string read(std::size_t most_bytes) const;

 private:
  void write_stream(std::string_view text, const std::function<bool()>& out_of_time) const;
  [[noreturn]] void fail(int error) const;

  std::string name_;
  std::filesystem::path target_;
  bool stream_ = false;
  int descriptor_ = -1;  // If the output is one of the standard streams.
};

}  // namespace bdpo2::cli
