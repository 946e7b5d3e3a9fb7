//! The order of the search: Newton steps, on ever smaller faces of the polytope, and at last on the
//! whole graph.

use super::face::Face;
use super::newton::Newton;
use super::polytope::check_heavy_sets;
use super::problem::{Point, Problem};
use crate::Error;

/// The search is given up once this many iterations have not halved the error. On the boundary of
/// the polytope, where it is slowest, each was measured to do about that.
const PATIENCE: usize = 30;

/// The share of the tolerance that the minors may use. The rest is for the gaps between them.
const SHARE_OF_MINORS: f64 = 1.0 / 16.0;

/// The error falls in proportion to e^−gap, so the second gap tried is usually the last.
const GAPS_TRIED: usize = 4;

/// Each step pulls a tight set a little further from the rest. So tight sets are looked for among the
/// weights that this many more steps like the last would give.
const FORESIGHT: f64 = 64.0;

pub(super) struct Search {
    tolerance: f64,
    pub iterations: usize,
}

/// Where Newton's method stopped, and the smaller face that it found if that was the reason.
type Stop<'a> = (Point, Option<Face<'a>>);

impl Search {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, iterations: 0 }
    }

    /// A point within the tolerance.
    pub fn run(&mut self, problem: &Problem<'_>) -> Result<Point, Error> {
        let start = problem.at(problem.start())?;
        let whole = Face::whole(problem.graph);
        let (point, face) = self.descend(problem, start, self.tolerance, Some(&whole))?;
        let Some(face) = face else { return Ok(point) };
        // Faces only save time. Where they fail, the plain search goes on, so that an error
        // speaks of the caller's graph and not of a minor.
        let resumed = self.through_faces(problem, face, &point.logs).unwrap_or(point);
        Ok(self.descend(problem, resumed, self.tolerance, None)?.0)
    }

    fn through_faces(
        &mut self,
        problem: &Problem<'_>,
        mut face: Face<'_>,
        logs: &[f64],
    ) -> Result<Point, Error> {
        let goal = SHARE_OF_MINORS * self.tolerance;
        let mut logs = logs.to_vec();
        loop {
            let minors = Problem::new(&face.minors)?;
            let start = minors.at(face.levelled(&logs))?;
            let (point, smaller) = self.descend(&minors, start, goal, Some(&face))?;
            logs = point.logs;
            match smaller {
                Some(smaller) => face = smaller,
                None => return self.set_apart(problem, &face, &logs),
            }
        }
    }

    /// The minors' weights in the whole graph, about as close together as the tolerance allows.
    fn set_apart(
        &self,
        problem: &Problem<'_>,
        face: &Face<'_>,
        logs: &[f64],
    ) -> Result<Point, Error> {
        let at_gap = |gap| problem.rescaled(&problem.at(face.assembled(logs, gap)?)?);
        let mut gap = -self.tolerance.ln();
        let mut point = at_gap(gap)?;
        for _ in 1..GAPS_TRIED {
            let excess = problem.error(&point) / self.tolerance;
            if excess <= 1.0 {
                break;
            }
            gap += (excess / (1.0 - 2.0 * SHARE_OF_MINORS)).ln();
            point = at_gap(gap)?;
        }
        Ok(point)
    }

    /// Takes Newton steps until the error is within the goal, or a face inside `face` turns up.
    fn descend<'a>(
        &mut self,
        problem: &Problem<'_>,
        mut point: Point,
        goal: f64,
        face: Option<&Face<'a>>,
    ) -> Result<Stop<'a>, Error> {
        let mut newton = Newton::default();
        let mut milestone = f64::INFINITY;
        let mut deadline = self.iterations + PATIENCE;
        let mut previous = point.logs.clone();
        loop {
            let error = problem.error(&point);
            if error <= goal {
                return Ok((point, None));
            }
            check_heavy_sets(problem.graph, &point.logs, self.tolerance)?;
            if let Some(face) = face
                && let Some(smaller) =
                    face.refined(&ahead(&previous, &point.logs), self.tolerance)?
            {
                return Ok((point, Some(smaller)));
            }
            if error <= milestone / 2.0 {
                milestone = error;
                deadline = self.iterations + PATIENCE;
            }
            let stalled = Error::NotFitted { error, tolerance: self.tolerance };
            if self.iterations == deadline {
                return Err(stalled);
            }
            previous.clone_from(&point.logs);
            point = problem.rescaled(&newton.step(problem, point)).map_err(|_| stalled)?;
            self.iterations += 1;
        }
    }
}

fn ahead(previous: &[f64], logs: &[f64]) -> Vec<f64> {
    previous.iter().zip(logs).map(|(before, now)| now + FORESIGHT * (now - before)).collect()
}
