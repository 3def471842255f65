#pragma once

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
// Returns 0 or the error.
int write_and_close(int descriptor, std::string_view text);
// Throws WriteError.
void print(std::string_view text);

// Whether two paths lead to one regular file, or would once it is created.
bool same_file(const std::string& first, const std::string& second);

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

 private:
  void write_stream(std::string_view text, const std::function<bool()>& out_of_time) const;
  [[noreturn]] void fail(int error) const;

  std::string name_;
  std::filesystem::path target_;
  bool stream_ = false;
  int descriptor_ = -1;  // If the output is one of the standard streams.
};

}  // namespace bdpo2::cli
