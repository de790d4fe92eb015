//! Neighbourhood selection: a lasso of each column on all the others.
//!
//! A node keeps a small working set, on which its lasso is solved exactly. A screen of all columns
//! gives a shortlist, whose violators join the working set. The node is done once none violates and
//! the screen, allowing for its error and for how far the residual has since moved, rules out the
//! columns off the shortlist.

use super::adjacency::Choice;
use super::combination::Combination;
use super::lasso::Lasso;
use super::products::{Products, Scratch, Screening};
use super::shortlist::Thresholds;
use crate::linalg::for_each_marked;
use crate::run::memory;
use crate::run::monitor::Monitor;
use crate::Result;

/// The most violators that join a working set at once. Up to this, it takes half its support.
const MAX_INTAKE: usize = 96;

/// Finds the neighbours of `nodes`, which are screened in batches.
pub(super) fn select(
    products: &dyn Products,
    thresholds: &Thresholds,
    nodes: &[u32],
    monitor: &Monitor,
) -> Result<Vec<Choice>> {
    let size = thresholds.columns();
    let screening = products.screening();
    let slots = screening.batch.min(nodes.len());
    let mut searches: Vec<Search> = (0..slots).map(|_| Search::default()).collect();
    let mut screened = memory::filled(slots * size, 0.0)?;
    let mut context = Context {
        products,
        thresholds,
        screening,
        monitor,
        scratch: Scratch::default(),
        shortlist: Vec::new(),
        targets: Vec::new(),
        exact: Vec::new(),
        violators: Vec::new(),
    };
    let mut choices = Vec::with_capacity(nodes.len());
    for batch in nodes.chunks(screening.batch) {
        let searches = &mut searches[..batch.len()];
        for (search, &node) in searches.iter_mut().zip(batch) {
            search.restart(node, screening)?;
            let scratch = &mut context.scratch;
            let found = products.shortcut(thresholds, node, &mut screened, scratch, monitor)?;
            search.choice = found.map(|neighbours| Choice { neighbours, converged: true });
        }
        loop {
            let open = searches.iter().filter(|search| search.choice.is_none());
            let residuals: Vec<_> = open.map(Search::residual).collect();
            if residuals.is_empty() {
                break;
            }
            let screened = &mut screened[..residuals.len() * size];
            monitor.check()?;
            let error = products.screen(&residuals, screened, &mut context.scratch, monitor)?;
            let open = searches.iter_mut().filter(|search| search.choice.is_none());
            for (search, screened) in open.zip(screened.chunks_exact_mut(size)) {
                search.advance(screened, error.of(search.residual()), &mut context)?;
            }
        }
        choices.extend(searches.iter_mut().filter_map(|search| search.choice.take()));
    }
    Ok(choices)
}

/// What the searches on one thread share.
struct Context<'a> {
    products: &'a dyn Products,
    thresholds: &'a Thresholds,
    screening: Screening,
    monitor: &'a Monitor,
    scratch: Scratch,
    /// Columns outside the working set, each with its screened product's excess over its threshold.
    shortlist: Vec<(u32, f32)>,
    targets: Vec<u32>,
    exact: Vec<f64>,
    violators: Vec<(u32, f64)>,
}

/// The search for one node's neighbours.
#[derive(Default)]
struct Search {
    /// The working set, in the order of the lasso's variables; the node comes first.
    columns: Vec<u32>,
    lasso: Lasso,
    shortlist_length: usize,
    /// Set once the search is over.
    choice: Option<Choice>,
}

impl Search {
    fn restart(&mut self, node: u32, screening: Screening) -> Result<()> {
        self.columns.clear();
        self.columns.push(node);
        self.shortlist_length = screening.shortlist;
        self.lasso.restart()
    }

    fn residual(&self) -> Combination<'_> {
        Combination { columns: &self.columns, coefficients: self.lasso.coefficients() }
    }

    /// Gets all it can from a screen of the current residual, which is off by at most `error`.
    fn advance(&mut self, screened: &mut [f32], error: f64, context: &mut Context) -> Result<()> {
        let node = self.columns[0];
        for &column in &self.columns {
            screened[column as usize] = f32::NAN;
        }
        let reach = context.screening.reach * context.thresholds.between(node, node).min(1.0);
        let floor = context.thresholds.shortlist(
            node,
            screened,
            -(1.01 * error + reach) as f32,
            self.shortlist_length.max(self.lasso.support_size() / 2),
            &mut context.shortlist,
        );
        let screened_at = self.lasso.coefficients().to_vec();
        let (known, squared_length) = (self.columns.len(), self.lasso.squared_length());
        // How far a column's true excess may now lie above its screened one.
        let mut doubt = error + self.lasso.tolerance();
        while self.admit_violators(doubt, context)? {
            if !self.lasso.solve(context.monitor)? {
                self.finish(context, false);
                return Ok(());
            }
            let distance = self.lasso.distance_from(&screened_at, squared_length);
            doubt = error + self.lasso.tolerance() + distance;
        }
        if f64::from(floor) + doubt < 0.0 {
            self.finish(context, true);
        } else if self.columns.len() == known {
            // Collinear columns crowd so near their thresholds that a screen cannot rank them.
            self.shortlist_length = 4 * self.shortlist_length.max(context.shortlist.len());
        }
        Ok(())
    }

    /// Checks the shortlisted columns that are in doubt, and moves the worst violators to the
    /// working set. If there is none, `context.targets` and `context.exact` keep what was checked.
    fn admit_violators(&mut self, doubt: f64, context: &mut Context) -> Result<bool> {
        let Context { products, shortlist, targets, exact, violators, scratch, .. } = context;
        let in_doubt = |k: usize| f64::from(shortlist[k].1) + doubt >= 0.0;
        targets.clear();
        for_each_marked(shortlist.len(), in_doubt, |k| targets.push(shortlist[k].0));
        if targets.is_empty() {
            return Ok(false);
        }
        exact.resize(targets.len(), 0.0);
        products.exact(self.residual(), targets, exact, scratch);
        let node = self.columns[0];
        let threshold = |column| context.thresholds.between(node, column);
        let tolerance = self.lasso.tolerance();
        let excess = |k: usize| exact[k].abs() - threshold(targets[k]);
        violators.clear();
        let violates = |k: usize| excess(k) > tolerance;
        for_each_marked(targets.len(), violates, |k| violators.push((targets[k], excess(k))));
        if violators.is_empty() {
            return Ok(false);
        }

        let room = (self.lasso.support_size() / 2).clamp(context.screening.intake, MAX_INTAKE);
        let intake = violators.len().min(room);
        violators.select_nth_unstable_by(intake - 1, |a, b| b.1.total_cmp(&a.1));
        let first = self.columns.len();
        self.columns.extend(violators[..intake].iter().map(|&(column, _)| column));
        let admitted = &self.columns[first..];
        shortlist.retain(|&(column, _)| admitted.iter().fold(true, |all, &k| all & (k != column)));
        exact.resize(intake * self.columns.len(), 0.0);
        products.gram_rows(&self.columns, first, exact, scratch);
        let rows = exact.chunks_exact(self.columns.len());
        for (&column, row) in self.columns[first..].iter().zip(rows) {
            self.lasso.push(row, threshold(column))?;
        }
        Ok(true)
    }

    /// Records the neighbours: the columns with a non-zero coefficient, and those tied with them.
    ///
    /// A tied column, such as the duplicate of a selected one, is selected in another optimum. The
    /// two kinds together are the same for every optimum, and so for every order of the columns.
    fn finish(&mut self, context: &Context, converged: bool) {
        let node = self.columns[0];
        let tolerance = self.lasso.tolerance();
        let ties_count = converged && self.lasso.support_size() > 0;
        let is_tied = |&(&column, product): &(&u32, &f64)| {
            let threshold = context.thresholds.between(node, column);
            ties_count && threshold > 2.0 * tolerance && product.abs() >= threshold - tolerance
        };
        let working = self.columns.iter().zip(self.lasso.gradient()).skip(1);
        let shortlisted = context.targets.iter().zip(&context.exact);
        let tied = working.chain(shortlisted).filter(is_tied).map(|(&column, _)| column);
        let support = self.residual().terms().skip(1).map(|(column, _)| column as u32);
        let mut neighbours: Vec<u32> = support.chain(tied).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        self.choice = Some(Choice { neighbours, converged });
    }
}
