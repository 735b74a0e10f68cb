#include "corpus/base/control_group.hpp"

#include <gtest/gtest.h>

#include "tests/support/files.hpp"

namespace ldatrain::corpus {
namespace {

using ControlGroup = testing::WithFiles;

TEST_F(ControlGroup, Version2HasTheTightestLimitsOnTheWayDown) {
  write("proc/self/mountinfo",
        "24 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
        "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
  const auto root = write("proc/self/cgroup", "0::/slurm/job_7/step_0\n").parent_path() / "../..";
  write("sys/fs/cgroup/slurm/job_7/memory.max", "4000000000\n");
  write("sys/fs/cgroup/slurm/job_7/cpu.max", "max 100000\n");
  write("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
  write("sys/fs/cgroup/slurm/job_7/step_0/cpu.max", "250000 100000\n");
  write("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
  EXPECT_EQ(read_group_limits(root).memory, 4'000'000'000U);
  EXPECT_EQ(read_group_limits(root).cores, 3U);
  EXPECT_EQ(read_group_limits(root / "absent").memory, GroupLimits().memory);
}

TEST_F(ControlGroup, Version1HasAHierarchyForEachControllerAndMayBeMountedInPart) {
  write("proc/self/mountinfo",
        "31 24 0:27 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
        "32 24 0:28 /docker/ab /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n");
  const auto root =
      write("proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/ab/task\n3:memory:/job\n")
          .parent_path() /
      "../..";
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "2000000\n");
  write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  write("sys/fs/cgroup/cpu,cpuacct/task/cpu.cfs_quota_us", "100000\n");
  write("sys/fs/cgroup/cpu,cpuacct/task/cpu.cfs_period_us", "50000\n");
  EXPECT_EQ(read_group_limits(root).memory, 2'000'000U);
  EXPECT_EQ(read_group_limits(root).cores, 2U);
}

}  // namespace
}  // namespace ldatrain::corpus
