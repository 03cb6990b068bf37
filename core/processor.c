#include "core/processor.h"

#if defined(__x86_64__) && !defined(__AVX2__) && __has_include(<sys/platform/x86.h>)
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/platform/x86.h>
#include <unistd.h>

/* As glibc sees it, so that GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2 holds for us too. */
static bool HasLevelThree(void)
{
  return CPU_FEATURE_ACTIVE(AVX2) && CPU_FEATURE_ACTIVE(FMA) && CPU_FEATURE_ACTIVE(F16C) &&
         CPU_FEATURE_ACTIVE(BMI1) && CPU_FEATURE_ACTIVE(BMI2) && CPU_FEATURE_ACTIVE(LZCNT) &&
         CPU_FEATURE_ACTIVE(MOVBE);
}

void ProcessorPreferFaster(char *const argv[])
{
  char self[PATH_MAX] = "", faster[2 * PATH_MAX + 32];
  if (!HasLevelThree() || readlink("/proc/self/exe", self, sizeof self - 1) <= 0) return;
  char *slash = strrchr(self, '/');
  *slash = 0;
  snprintf(faster, sizeof faster, "%s/../lib/bladerow/x86-64-v3/%s", self, slash + 1);
  execv(faster, argv);
}

#else

void ProcessorPreferFaster(char *const argv[])
{
  (void)argv;
}

#endif
