//! Eight floats at a time, with the instructions chosen at run time so that a plain build gets them.

#[cfg(target_arch = "x86_64")]
mod avx2;

pub(crate) const LANES: usize = 8;

pub(crate) type Lanes = [f32; LANES];

/// Written out because the compiler vectorises these few operations badly. No lane is ever NaN.
pub(crate) trait Vector: Copy {
    fn splat(value: f32) -> Self;
    fn load(lanes: &Lanes) -> Self;
    /// The n-th vector holds the n-th value of each row.
    fn columns(rows: &[[f32; 4]; LANES]) -> [Self; 4];
    fn lanes(self) -> Lanes;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Of the bits.
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    /// To one part in 2,700. Processors differ within that, so no result may depend on it.
    fn rough_inverse_sqrt(self) -> Self;
    fn least(self) -> f32;
    fn least_of_each(vectors: [Self; 4]) -> [f32; 4];
    /// A bit for each lane that is at most `limit`.
    fn at_most(self, limit: f32) -> u32;
}

/// Work to be compiled once for each instruction set. Only what is inlined into it gains.
pub(crate) trait Kernel {
    fn run<V: Vector>(self);
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Instructions {
    #[cfg(target_arch = "x86_64")]
    avx2: Option<avx2::Available>,
}

impl Instructions {
    /// The best that this processor has; the default is what every processor has.
    pub(crate) fn detect() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: avx2::Available::detect(),
        }
    }

    #[inline(always)]
    pub(crate) fn run(self, kernel: impl Kernel) {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return avx2.run(kernel);
        }
        kernel.run::<Lanes>();
    }
}

/// `f32::min` takes care of NaN, which costs instructions.
#[inline(always)]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

macro_rules! lane_by_lane {
    ($($name:ident: $operation:expr,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            std::array::from_fn(|lane| $operation(self[lane], other[lane]))
        }
    )*};
}

impl Vector for Lanes {
    lane_by_lane! {
        add: std::ops::Add::add,
        sub: std::ops::Sub::sub,
        mul: std::ops::Mul::mul,
        min: lesser,
        max: |a, b| if a > b { a } else { b },
        and: |a: f32, b: f32| f32::from_bits(a.to_bits() & b.to_bits()),
        or: |a: f32, b: f32| f32::from_bits(a.to_bits() | b.to_bits()),
    }

    fn splat(value: f32) -> Self {
        [value; LANES]
    }

    fn load(lanes: &Lanes) -> Self {
        *lanes
    }

    fn columns(rows: &[[f32; 4]; LANES]) -> [Self; 4] {
        std::array::from_fn(|column| std::array::from_fn(|row| rows[row][column]))
    }

    fn lanes(self) -> Lanes {
        self
    }

    fn sqrt(self) -> Self {
        self.map(f32::sqrt)
    }

    fn rough_inverse_sqrt(self) -> Self {
        self.map(|lane| 1.0 / lane.sqrt())
    }

    fn least(self) -> f32 {
        self.into_iter().fold(f32::INFINITY, lesser)
    }

    fn least_of_each(vectors: [Self; 4]) -> [f32; 4] {
        vectors.map(Self::least)
    }

    fn at_most(self, limit: f32) -> u32 {
        (0..LANES).fold(0, |bits, lane| {
            bits | u32::from(self[lane] <= limit) << lane
        })
    }
}
