// Giving a regular file new contents. Both functions return 0 or the error, and then the file is as it was.
#pragma once

#include <filesystem>
#include <string_view>

namespace bdpo2::cli {

// Writes beside the file, syncs and renames, which is atomic. The new file gets the owner and the access
// rights of `model`, which is usually the old one. Where a rename cannot work, or would cost the file its
// owner or group, it overwrites the file in place, but never one with hard links: that is EMLINK. `path` is
// no symbolic link.
int replace_file(const std::filesystem::path& path, const std::filesystem::path& model,
                 std::string_view text);

// Tries as much of that as it can without changing the file.
int check_replaceable(const std::filesystem::path& path);

}  // namespace bdpo2::cli
