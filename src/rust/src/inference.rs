//! The entry points of `split_inference()`.

use extendr_api::prelude::*;
use sglig_core::inference::{self, Attempt, Dispersion, Inference, Pair, Split, Test};
use sglig_core::model::groups::Groups;
use sglig_core::Result;

use crate::call::{respond, supervise};
use crate::convert::{choice, elements, indices, integers, number, optional, Fields, Predictors};
use crate::fit::{read_groups, read_job, JOB};

/// The keys of what all splits share, which R's `new_inference_task()` makes.
const TASK: &[&str] =
    &["screen", "neighbourhoods", "subjects", "dispersion", "row_worth", "weight_scale", "sets"];

/// Selects and tests on each of the `pairs` of halves, in both directions.
#[extendr]
fn test_splits(task: Robj, pairs: Robj, threads: Robj, poll: Robj) -> Robj {
    respond(|| {
        let task = Fields::new(&task, TASK)?;
        let screen = Fields::new(task.get("screen"), JOB)?;
        let x = Predictors::new(screen.get("x"))?;
        let p = x.matrix()?.ncols();
        let singletons = read_groups(&screen, p)?;
        let subjects = optional(task.get("subjects"), indices)?;
        let dispersions = [
            ("estimated", Dispersion::Estimated),
            ("at_least_one", Dispersion::AtLeastOne),
            ("one", Dispersion::One),
        ];
        let inference = Inference {
            screen: read_job(&screen, &x, &singletons)?,
            neighbourhoods: &read_sets(task.get("neighbourhoods"), p)?,
            sets: &read_sets(task.get("sets"), p)?,
            subjects: subjects.as_deref(),
            dispersion: choice(task.get("dispersion"), &dispersions)?,
            row_worth: number(task.get("row_worth"))?,
            weight_scale: number(task.get("weight_scale"))?,
        };
        let pairs = elements(&pairs)?.iter().map(read_pair).collect::<Result<Vec<_>>>()?;
        let splits = supervise(&threads, &poll, |monitor| inference.run(&pairs, monitor))?;
        let write = |split: &Split| {
            list!(predictors = write_tests(&split.predictors), sets = write_tests(&split.sets))
        };
        Ok(List::from_values(splits.iter().flatten().map(write).collect::<Vec<_>>()).into())
    })
}

/// For each of the `sizes`, the cluster of each column of the `job`'s x.
#[extendr]
fn nested_clusters(
    job: Robj,
    neighbourhoods: Robj,
    sizes: Robj,
    least: Robj,
    threads: Robj,
    poll: Robj,
) -> Robj {
    respond(|| {
        let fields = Fields::new(&job, JOB)?;
        let x = Predictors::new(fields.get("x"))?;
        let p = x.matrix()?.ncols();
        let (groups, neighbourhoods) = (read_groups(&fields, p)?, read_sets(&neighbourhoods, p)?);
        let model = read_job(&fields, &x, &groups)?.model;
        let sizes: Vec<usize> = integers(&sizes)?.iter().map(|&size| size as usize).collect();
        let least = number(&least)?;
        let levels = supervise(&threads, &poll, |monitor| {
            inference::nested_clusters(&model, &neighbourhoods, &sizes, least, monitor)
        })?;
        let write = |labels: &Vec<usize>| labels.iter().map(|&j| j as i32 + 1).collect_robj();
        Ok(List::from_values(levels.iter().map(write)).into())
    })
}

fn read_sets(sets: &Robj, columns: usize) -> Result<Groups> {
    read_groups(&Fields::new(sets, &["members", "sizes"])?, columns)
}

fn read_pair(pair: &Robj) -> Result<Pair> {
    let halves = elements(pair)?.into_iter().map(|half| Fields::new(&half, &["train", "proposed"]));
    let halves = halves.collect::<Result<Vec<_>>>()?;
    let both = |name: &str| -> Result<[Vec<usize>; 2]> {
        let read = |k: usize| optional(halves[k].get(name), indices).map(Option::unwrap_or_default);
        Ok([read(0)?, read(1)?])
    };
    Ok(Pair { rows: both("train")?, proposed: both("proposed")? })
}

/// Seven numbers for each test, one test after another.
fn write_tests(tests: &[(usize, Attempt<Test>)]) -> Vec<f64> {
    let numbers = |&(index, attempt): &(usize, Attempt<Test>)| {
        let (index, none) = (index as f64 + 1.0, f64::NAN);
        match attempt {
            Ok(Test { estimate, error, statistic, freedom }) => {
                [index, estimate, error, statistic, freedom.0, freedom.1, 0.0]
            }
            Err(obstacle) => [index, none, none, none, none, none, f64::from(obstacle as u8)],
        }
    };
    tests.iter().flat_map(numbers).collect()
}

extendr_module! {
    mod inference;
    fn test_splits;
    fn nested_clusters;
}
