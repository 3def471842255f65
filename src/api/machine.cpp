#include "api/machine.h"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace bdpo2::api {
namespace {

namespace fs = std::filesystem;

constexpr double kBytesPerKibibyte = 1024;
// The reserve is what other programs can take before the searches have noticed and ended.
constexpr double kReserveShare = 1.0 / 16;
constexpr double kMostReserveBytes = 1 << 30;

// Empty for a missing file, and for "max" and -1, which mean no limit.
std::optional<double> read_number(const fs::path& file, int position = 0) {
  std::ifstream stream(file);
  double value = 0;
  for (int index = 0; index <= position; ++index) stream >> value;
  if (!stream || value <= 0) return std::nullopt;
  return value;
}

// The sum of some fields in a file of lines such as "name value".
std::optional<double> read_fields(const fs::path& file, std::initializer_list<std::string_view> names) {
  std::optional<double> sum;
  std::ifstream stream(file);
  for (std::string name, rest; stream >> name && std::getline(stream, rest);) {
    if (std::ranges::count(names, name) > 0) sum = sum.value_or(0) + std::stod(rest);
  }
  return sum;
}

void tighten(std::optional<double>& limit, std::optional<double> other) {
  if (other && (!limit || *other < *limit)) limit = other;
}

std::optional<double> ratio(std::optional<double> quota, std::optional<double> period) {
  if (!quota || !period) return std::nullopt;
  return *quota / *period;
}

bool lists(const std::string& controllers, const std::string& controller) {
  return ("," + controllers + ",").find("," + controller + ",") != std::string::npos;
}

// Version 1 has a folder for each set of controllers, which need not name them in the kernel's order.
fs::path mount_of(const fs::path& mounts, const std::string& controller) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(mounts, error)) {
    if (lists(entry.path().filename(), controller)) return entry.path();
  }
  return mounts;
}

// The folders of the process's groups for a controller, and of their ancestors.
std::vector<fs::path> groups_of(const fs::path& root, const std::string& controller) {
  std::vector<fs::path> groups;
  std::ifstream stream(root / "proc/self/cgroup");
  // A line is "number:controllers:path"; version 2 names no controllers.
  for (std::string number, controllers, path; std::getline(stream, number, ':') &&
                                              std::getline(stream, controllers, ':') &&
                                              std::getline(stream, path);) {
    if (!controllers.empty() && !lists(controllers, controller)) continue;
    const fs::path mounts = root / "sys/fs/cgroup";
    groups.push_back(controllers.empty() ? mounts : mount_of(mounts, controller));
    for (const fs::path& child : fs::path(path).relative_path()) groups.push_back(groups.back() / child);
  }
  return groups;
}

// Less the cached files, which the kernel drops to make room.
double used_bytes(const fs::path& group) {
  const fs::path figures = group / "memory.stat";
  if (const auto used = read_number(group / "memory.current"))
    return *used - read_fields(figures, {"active_file", "inactive_file"}).value_or(0);
  return read_number(group / "memory.usage_in_bytes").value_or(0) -
         read_fields(figures, {"total_active_file", "total_inactive_file"}).value_or(0);
}

// Unlike getrusage, the peak here does not include the program that started us.
std::size_t status_bytes(std::string_view field) {
  return static_cast<std::size_t>(kBytesPerKibibyte * read_fields("/proc/self/status", {field}).value_or(0));
}

}  // namespace

Machine::Machine(const fs::path& root)
    : meminfo_(root / "proc/meminfo"),
      total_bytes_(static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE))) {
  for (const fs::path& group : groups_of(root, "cpu")) {
    tighten(cpu_quota_, ratio(read_number(group / "cpu.max"), read_number(group / "cpu.max", 1)));
    tighten(cpu_quota_,
            ratio(read_number(group / "cpu.cfs_quota_us"), read_number(group / "cpu.cfs_period_us")));
  }
  const double physical_bytes = total_bytes_;
  for (const fs::path& group : groups_of(root, "memory")) {
    std::optional<double> limit;
    for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"})
      tighten(limit, read_number(group / name));
    if (!limit || *limit >= physical_bytes) continue;
    limited_groups_.push_back({group, *limit});
    total_bytes_ = std::min(total_bytes_, *limit);
  }
}

double Machine::available_bytes() const {
  const std::optional<double> kibibytes = read_fields(meminfo_, {"MemAvailable:"});
  double bytes = kibibytes ? kBytesPerKibibyte * *kibibytes : total_bytes_;
  for (const LimitedGroup& group : limited_groups_)
    bytes = std::min(bytes, group.bytes - used_bytes(group.folder));
  return std::max(bytes, 0.0);
}

MemoryWatch::MemoryWatch(Machine machine, double look_seconds)
    : machine_(std::move(machine)), look_seconds_(look_seconds) {
  const double available = machine_.available_bytes();
  // A machine that is nearly full from the start still has half of its rest to spare.
  reserve_ = std::min({kReserveShare * machine_.total_bytes(), kMostReserveBytes, available / 2});
  spare_ = static_cast<std::int64_t>(available - reserve_);
}

std::int64_t MemoryWatch::spare_bytes() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (lock && since_look_.seconds() >= look_seconds_) {
    spare_ = static_cast<std::int64_t>(machine_.available_bytes() - reserve_);
    since_look_ = Stopwatch();
  }
  return spare_;
}

std::size_t resident_bytes() {
  return status_bytes("VmRSS:");
}

std::size_t peak_resident_bytes() {
  return status_bytes("VmHWM:");
}

}  // namespace bdpo2::api
