// Giving a regular file new contents. Both functions return 0 or the error, and then the file is as it was.
#pragma once

#include <filesystem>
#include <string_view>

namespace bdpo2::cli {

// Writes beside the file and renames, which is atomic. Where that cannot work, or would cost the file its
// owner, group or hard links, it overwrites the file in place. `path` is no symbolic link.
int replace_file(const std::filesystem::path& path, std::string_view text);

// Tries as much of that as it can without changing the file.
int check_replaceable(const std::filesystem::path& path);

}  // namespace bdpo2::cli
