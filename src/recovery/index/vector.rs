//! Chooses vector instructions at run time, so that a plain build gets them.

#[derive(Clone, Copy)]
pub(super) struct Instructions {
    #[cfg(target_arch = "x86_64")]
    avx2: bool,
}

impl Instructions {
    pub(super) fn detect() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: std::arch::is_x86_feature_detected!("avx2"),
        }
    }

    /// What a processor without AVX2 runs.
    #[cfg(test)]
    pub(super) fn baseline() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: false,
        }
    }

    /// Runs `work`, compiled for the widest vectors at hand. Only what is inlined into it gains.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn run(self, work: impl FnOnce()) {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[target_feature(enable = "avx2")]
            fn with_avx2(work: impl FnOnce()) {
                work();
            }
            // SAFETY: `avx2` is set only when the processor reports the feature.
            return unsafe { with_avx2(work) };
        }
        work();
    }
}
