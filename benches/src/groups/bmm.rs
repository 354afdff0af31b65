//! Boolean matrix products on one thread, against the sgemm route and, with `--m4ri`,
//! against M4RI's products over GF(2).

#![allow(unsafe_code)]

use anyhow::Result;
use cflreach_bmm::{BitMatrix, Kernel, Multiplier};

use crate::options::Options;
use crate::table::{Table, row};
use crate::timing::fastest;

pub(super) fn run(options: &Options) -> Result<()> {
    let sizes = options.size([4096, 8192], [64, 128]);
    rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| {
        against_sgemm(sizes);
        at_full_speed(sizes);
    });
    Ok(())
}

fn random(size: usize, density: f64, seed: u64) -> BitMatrix {
    let mut rng = fastrand::Rng::with_seed(seed);
    BitMatrix::from_fn(size, size, |_, _| rng.f64() < density)
}

fn against_sgemm(sizes: [usize; 2]) {
    let table = Table::new(["n", "Density", "Result set", "Ours, s", "sgemm route, s", "Ratio"]);
    for size in sizes {
        // An entry of the product is zero with probability exp(−n · density²).
        for density in [(2_f64.ln() / size as f64).sqrt(), 0.1] {
            let (left, right) = (random(size, density, 1), random(size, density, 2));
            let time =
                |kernel| fastest(|| Multiplier::new().with_kernel(kernel).multiply(&left, &right));
            let ((product, ours), (expected, theirs)) = (time(Kernel::Auto), time(Kernel::Sgemm));
            assert!(product == expected);
            let share =
                100.0 * product.expect("the shapes fit").count_ones() as f64 / (size * size) as f64;
            let ratio = theirs / ours;
            row!(
                table,
                "{size}",
                "{density:.3}",
                "{share:.0}%",
                "{ours:.4}",
                "{theirs:.2}",
                "{ratio:.0}"
            );
        }
    }
}

fn at_full_speed(sizes: [usize; 2]) {
    let table = Table::new(["n", "Ours, s", "Share of peak", "`mzd_mul`, s", "`mzd_mul_m4rm`, s"]);
    for size in sizes {
        let (left, right) = (random(size, 0.5, 1), random(size, 0.5, 2));
        let multiplier = Multiplier::new().with_early_exit(false);
        let (_, ours) = fastest(|| multiplier.multiply(&left, &right));
        let peers =
            m4ri::times(size).map(|times| times.map(|it| format!("{it:.4} ({:.2}×)", it / ours)));
        let [best, plain] = peers.unwrap_or_else(|| ["not built"; 2].map(String::from));
        let share = peak_bits_per_second().map_or("unknown".into(), |peak| {
            format!("{:.0}%", 100.0 * (size as f64).powi(3) / 8.0 / ours / peak)
        });
        row!(table, "{size}", "{ours:.4}", "{share}", "{best}", "{plain}");
    }
    table.note(
        "Density 1/2, no early exit. The share is of n³/8 bits ORed, against ORs of registers.",
    );
}

/// The bits that the processor can OR in a second, with all operands in vector registers.
fn peak_bits_per_second() -> Option<f64> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") {
        const TURNS: u64 = 1 << 22;
        // SAFETY: the processor has AVX-512. The loop touches no memory, and only registers
        // that are declared as clobbered.
        let (_, seconds) = fastest(|| unsafe {
            std::arch::asm!(
                "2:",
                ".irp r, 0,1,2,3,4,5,6,7,8,9,10,11",
                "vpord zmm\\r, zmm\\r, zmm15",
                ".endr",
                "dec rcx",
                "jnz 2b",
                "vzeroupper",
                inout("rcx") TURNS => _,
                clobber_abi("sysv64"),
                options(nomem, nostack),
            );
        });
        return Some((TURNS * 12 * 512) as f64 / seconds);
    }
    None
}

#[cfg(feature = "m4ri")]
mod m4ri {
    use std::ffi::{c_int, c_void};

    type Matrix = *mut c_void;

    #[link(name = "m4ri")]
    unsafe extern "C" {
        fn mzd_init(rows: c_int, columns: c_int) -> Matrix;
        fn mzd_free(matrix: Matrix);
        fn mzd_randomize(matrix: Matrix);
        fn mzd_mul(product: Matrix, left: Matrix, right: Matrix, cutoff: c_int) -> Matrix;
        fn mzd_mul_m4rm(product: Matrix, left: Matrix, right: Matrix, k: c_int) -> Matrix;
    }

    /// Seconds with and without Strassen's method, each at the best of its default and one
    /// other setting.
    pub(super) fn times(size: usize) -> Option<[f64; 2]> {
        let size = c_int::try_from(size).ok()?;
        // SAFETY: the three matrices are distinct, square, of one size, and freed once, last.
        unsafe {
            let matrices @ [product, left, right] = [(); 3].map(|()| mzd_init(size, size));
            mzd_randomize(left);
            mzd_randomize(right);
            let strassen =
                [0, 2048].map(|cutoff| super::fastest(|| mzd_mul(product, left, right, cutoff)).1);
            let plain = [0, 8].map(|k| super::fastest(|| mzd_mul_m4rm(product, left, right, k)).1);
            matrices.into_iter().for_each(|matrix| mzd_free(matrix));
            Some([strassen, plain].map(|[a, b]| a.min(b)))
        }
    }
}

#[cfg(not(feature = "m4ri"))]
mod m4ri {
    pub(super) fn times(_: usize) -> Option<[f64; 2]> {
        None
    }
}
