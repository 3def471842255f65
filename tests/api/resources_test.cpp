#include "api/resources.h"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "fixtures/catch.h"
#include "support/budget.h"

namespace bdpo2::api {
namespace {

constexpr std::size_t kMebi = std::size_t{1} << 20;

// Stands in for the kernel's files.
class Kernel {
 public:
  Kernel() { leave_available(1024 * kMebi); }
  ~Kernel() { std::filesystem::remove_all(root_); }

  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text;
  }
  void write_group(const std::string& name, const std::string& text) const {
    write("sys/fs/cgroup/" + name, text);
  }
  void leave_available(std::size_t bytes) const {
    write("proc/meminfo",
          fmt::format("MemFree:  4 kB\nMemAvailable:  {} kB\nBuffers:  8 kB\n", bytes / 1024));
  }
  Machine machine(const std::string& membership = "") const {
    write("proc/self/cgroup", membership);
    return Machine(root_);
  }

 private:
  std::filesystem::path root_ =
      std::filesystem::temp_directory_path() / fmt::format("bdpo2-kernel-{}", getpid());
};

TEST_CASE("the tightest control group counts, and its cached files are available") {
  const Kernel kernel;
  kernel.write_group("batch/memory.max", "1000\n");
  kernel.write_group("batch/memory.current", "900\n");
  kernel.write_group("batch/memory.stat", "anon 600\ninactive_file 200\nactive_file 100\n");
  kernel.write_group("batch/cpu.max", "max 100000\n");
  kernel.write_group("batch/job/memory.max", "max\n");
  kernel.write_group("batch/job/cpu.max", "250000 100000\n");
  CHECK(kernel.machine("0::/batch/job\n").available_bytes() == 400);
  CHECK(kernel.machine("0::/batch/job\n").cpu_quota() == 2.5);
  CHECK(kernel.machine("0::/\n").available_bytes() == 1024 * kMebi);
  CHECK_FALSE(kernel.machine("0::/\n").cpu_quota());

  kernel.write_group("memory/old/memory.limit_in_bytes", "500\n");
  kernel.write_group("memory/old/memory.usage_in_bytes", "300\n");
  kernel.write_group("memory/old/memory.stat", "inactive_file 1\ntotal_inactive_file 50\n");
  CHECK(kernel.machine("4:memory:/old\n0::/\n").available_bytes() == 250);
}

TEST_CASE("a quota is found in whichever order its mount names the controllers") {
  const Kernel kernel;
  const std::string mount = GENERATE("cpu,cpuacct", "cpuacct,cpu", "cpu");
  kernel.write_group("cpuset/job/tasks", "");
  kernel.write_group(mount + "/cpu.cfs_quota_us", "-1\n");
  kernel.write_group(mount + "/cpu.cfs_period_us", "100000\n");
  kernel.write_group(mount + "/job/cpu.cfs_quota_us", "50000\n");
  kernel.write_group(mount + "/job/cpu.cfs_period_us", "100000\n");
  for (const char* membership : {"2:cpu,cpuacct:/job\n", "3:cpuset:/\n2:cpuacct,cpu:/job\n"})
    CHECK(resolve_options({}, kernel.machine(membership)).threads == 1);
  CHECK(kernel.machine("2:cpuacct,cpu:/job\n").cpu_quota() == 0.5);
  CHECK_FALSE(kernel.machine("2:cpu,cpuacct:/\n").cpu_quota());
}

TEST_CASE(
    "the default memory limit starts from what is available, and is steady in a run that should repeat") {
  const Kernel kernel;
  Options repeatable;
  repeatable.threads = 1;
  repeatable.work_limit = 1;
  for (const std::size_t available : {12'000 * kMebi, 13'000 * kMebi}) {
    kernel.leave_available(available);
    const std::size_t more = resolve_options({}, kernel.machine()).memory_limit - resident_bytes();
    CHECK((more + 50 * kMebi) / (250 * kMebi) == available * 3 / 4 / (250 * kMebi));
    CHECK(resolve_options(repeatable, kernel.machine()).memory_limit == 8192 * kMebi);
  }
}

TEST_CASE("large searches give their memory back while the machine is short, and small ones go on") {
  const Kernel kernel;
  MemoryWatch watch(kernel.machine(), 0);
  MemoryPool pool(512 * kMebi, [&] { return watch.spare_bytes(); });
  const auto survives = [&](std::size_t bytes, std::size_t available_later) {
    Budget budget(kUnlimited, pool);
    budget.watch([] { return true; });
    MemoryClaim claim(budget);
    if (!claim.cover(bytes)) return false;
    kernel.leave_available(available_later);
    budget.spend(kTicksPerMillisecond);
    return !budget.exhausted();
  };
  CHECK(survives(100 * kMebi, 900 * kMebi));
  CHECK_FALSE(survives(100 * kMebi, kMebi));
  CHECK(pool.available() == 512 * kMebi);
  CHECK(survives(kMebi, kMebi));
  CHECK_FALSE(survives(100 * kMebi, 900 * kMebi));
  kernel.leave_available(900 * kMebi);
  CHECK(survives(100 * kMebi, 900 * kMebi));
}

TEST_CASE("a machine that is nearly full from the start has something to spare") {
  const Kernel kernel;
  kernel.leave_available(64 * kMebi);
  CHECK(MemoryWatch(kernel.machine()).spare_bytes() == 32 * kMebi);
}

TEST_CASE("fewer threads fit beside a larger task, and always one") {
  CHECK(threads_that_fit(301 * kMebi, 0) == 80);
  CHECK(threads_that_fit(300 * kMebi, 80 * kMebi) == 8);
  CHECK(threads_that_fit(kMebi, 80 * kMebi) == 1);
}

TEST_CASE("a run that should repeat gets the same memory whatever is resident, and never more than is free") {
  const auto memory = [](std::size_t resident, bool should_repeat) {
    return working_memory(400 * kMebi, resident * kMebi, should_repeat);
  };
  CHECK(memory(20, false).bytes == 285 * kMebi);
  for (const std::size_t resident : {20, 21, 200}) {
    CHECK(memory(resident, true).bytes == 150 * kMebi);
    CHECK(memory(resident, true).repeats);
  }
  CHECK(memory(300, true).bytes == 75 * kMebi);
  CHECK_FALSE(memory(300, true).repeats);
  CHECK(memory(500, false).bytes == 8 * kMebi);
}

}  // namespace
}  // namespace bdpo2::api
