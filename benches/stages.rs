//! Each stage of a frame on its own: `cargo bench --features bench --bench stages`.

use criterion::{Criterion, criterion_group, criterion_main};

fn stages(criterion: &mut Criterion) {
    for (name, mut stage) in glowtube::bench::stages().expect("the built-in scene and tubes") {
        criterion.bench_function(&name, |bencher| bencher.iter(&mut stage));
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
