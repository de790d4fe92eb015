//! The unpenalised refit on the predictors that each point of a path has selected.

use super::{Path, Point};
use crate::model::latent::Latent;
use crate::model::problem::Problem;
use crate::model::solving::{Solution, Status};
use crate::run::monitor::Monitor;
use crate::smooth::Smooth;
use crate::Result;

/// A refit, or why there is none.
type Refit = std::result::Result<Point, Status>;

/// The refit of each point, under the same sign constraints.
///
/// There is none where it would have as many coefficients as rows, or where the outcomes are
/// separated. The penalised point then stands in, with a status that says why.
pub fn relax(problem: &Problem, path: &Path, monitor: &Monitor) -> Result<Path> {
    let p = problem.design.matrix().ncols();
    let mut points: Vec<Point> = Vec::new();
    let mut last: Option<(Vec<usize>, Refit)> = None;
    for point in &path.points {
        let mut selected = point.predictors(p);
        selected.retain(|&j| !problem.removed[j]);
        let refitted = match last.take() {
            Some((before, refitted)) if before == selected => refitted,
            _ => refit(problem, &selected, monitor)?,
        };
        let Point { lambda, mix, .. } = *point;
        points.push(match &refitted {
            Ok(refitted) => Point { lambda, mix, ..refitted.clone() },
            &Err(status) => Point { latent: Latent::default(), status, ..point.clone() },
        });
        last = Some((selected, refitted));
    }
    Ok(Path { lambda_max: path.lambda_max, points, bookmark: None })
}

fn refit(problem: &Problem, selected: &[usize], monitor: &Monitor) -> Result<Refit> {
    let Problem { design, loss, offset, .. } = problem;
    let free = problem.free_with(selected.iter().copied());
    let first_response = free.iter().filter(|&&j| design.locate(j).1 == 0);
    if !selected.is_empty() && first_response.count() >= design.matrix().nrows() {
        return Ok(Err(Status::NoFiniteMinimum));
    }
    let fit = problem.null_fit(&Smooth::new(design, &**loss, offset, &free, monitor)?)?;
    let status = Status::of_free_coefficients(&fit);
    if status != Status::Solved {
        return Ok(Err(status));
    }
    let solution = Solution { latent: Latent::default(), fit, gap: None, status, iterations: 0 };
    Ok(Ok(Point::new(problem, (0.0, 0.0), &free, &[], solution)))
}
