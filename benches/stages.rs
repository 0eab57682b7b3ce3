//! Each stage of a frame on its own: `cargo bench --features bench --bench stages`.

use criterion::{Criterion, criterion_group, criterion_main};
use glowtube::bench::{STAGES, frames};
use std::time::Duration;

fn stages(criterion: &mut Criterion) {
    for tube in ["tv-ntsc", "color-vector"] {
        let mut frame = frames("tests/format-1/scenes/tour.ron".as_ref(), tube, 1440, 1080)
            .expect("a built-in scene and tube");
        let mut group = criterion.benchmark_group(tube);
        group
            .sample_size(10)
            .warm_up_time(Duration::from_millis(500))
            .measurement_time(Duration::from_secs(2));
        for (index, stage) in STAGES.iter().enumerate() {
            group.bench_function(*stage, |bencher| {
                bencher.iter_custom(|count| (0..count).map(|_| frame()[index]).sum())
            });
        }
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
