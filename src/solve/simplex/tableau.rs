//! The equations of the simplex method, in integers, with a solution of them.
//!
//! A nonbasic unknown always has an integer value, so a basic one is an integer over its row's
//! scale and no fraction is ever stored.

use smallvec::SmallVec;

use super::sparse::{Change, SimplexVar, Term, coefficient, combine, cost, divide_by_content, position};
use crate::number::{Int, Rational};

/// The two allocations of a long number, without its digits.
const BIG_NUMBER_BYTES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RowId(u32);

/// `scale·basic = Σ terms`. The scale is positive, and shares no factor with all the coefficients.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub basic: SimplexVar,
    pub scale: Int,
    pub terms: Vec<Term>,
    /// The present value of `Σ terms`.
    pub sum: Int,
}

impl Row {
    fn empty() -> Row {
        Row { basic: SimplexVar::at(0), scale: Int::ONE, terms: Vec::new(), sum: Int::ZERO }
    }

    /// Adds `factor·source.basic` to the right side, written in the terms of `source`.
    fn absorb(
        &mut self,
        factor: Int,
        source: &Row,
        spare: &mut Vec<Term>,
        notify: impl FnMut(SimplexVar, Change),
    ) -> usize {
        let common = factor.gcd(&source.scale);
        let (scale, factor) = if common.is_one() {
            (source.scale.clone(), factor)
        } else {
            (source.scale.div_floor(&common), factor.div_floor(&common))
        };
        let mut work = combine((&scale, &mut self.terms), (&factor, &source.terms), spare, notify);
        self.sum = &self.sum * &scale + factor * &source.sum;
        self.scale *= scale;
        let common = divide_by_content(&self.scale, &mut self.terms);
        if !common.is_one() {
            self.scale = self.scale.div_floor(&common);
            self.sum = self.sum.div_floor(&common);
            work *= 2;
        }
        work + 4 * cost(&self.scale)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BasisStatus {
    /// A sum that is in no equation for now, and so costs nothing.
    Dormant,
    Nonbasic,
    Basic(RowId),
}

#[derive(Clone, Debug)]
struct TableauColumn {
    place: BasisStatus,
    /// Meaningful while nonbasic.
    value: Int,
    /// The rows that have this unknown on their right side.
    rows: SmallVec<[RowId; 4]>,
}

impl TableauColumn {
    fn forget(&mut self, row: RowId) {
        if let Some(at) = self.rows.iter().rposition(|&other| other == row) {
            self.rows.swap_remove(at);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tableau {
    rows: Vec<Row>,
    vacant: Vec<RowId>,
    columns: Vec<TableauColumn>,
    spare: Vec<Term>,
    /// Ticks that the budget has not been told of.
    pub work: usize,
    /// The number of terms in all rows.
    size: usize,
    /// What the last pivot element had on the heap. The other entries are minors of the same size.
    bytes_per_number: usize,
}

impl Tableau {
    pub fn add(&mut self, place: BasisStatus) -> SimplexVar {
        self.columns.push(TableauColumn { place, value: Int::ZERO, rows: SmallVec::new() });
        SimplexVar::at(self.columns.len() - 1)
    }

    pub fn bytes(&self) -> usize {
        self.size * (2 * (size_of::<Term>() + size_of::<RowId>()) + self.bytes_per_number)
    }

    #[inline]
    pub fn place(&self, unknown: SimplexVar) -> BasisStatus {
        self.columns[unknown.index()].place
    }

    #[inline]
    pub fn row(&self, row: RowId) -> &Row {
        &self.rows[row.0 as usize]
    }

    #[inline]
    pub fn rows_with(&self, unknown: SimplexVar) -> &[RowId] {
        &self.columns[unknown.index()].rows
    }

    /// The coefficient of an unknown that is on the right side of the row.
    #[inline]
    pub fn entry(&self, row: RowId, unknown: SimplexVar) -> &Int {
        coefficient(&self.row(row).terms, unknown).expect("columns list the rows they occur in")
    }

    #[inline]
    pub fn nonbasic_value(&self, unknown: SimplexVar) -> &Int {
        &self.columns[unknown.index()].value
    }

    /// The unknown is not dormant.
    #[inline]
    pub fn value(&self, unknown: SimplexVar) -> Rational {
        match self.place(unknown) {
            BasisStatus::Basic(row) => Rational::new(self.row(row).sum.clone(), self.row(row).scale.clone()),
            _ => self.nonbasic_value(unknown).clone().into(),
        }
    }

    /// Gives a dormant unknown the row `basic = Σ definition`.
    pub fn wake(&mut self, basic: SimplexVar, definition: &[Term]) -> RowId {
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.rows.push(Row::empty());
            RowId(self.rows.len() as u32 - 1)
        });
        let terms = std::mem::take(&mut self.rows[id.0 as usize].terms);
        let mut row = Row { basic, terms, ..Row::empty() };
        for (unknown, factor) in definition {
            if self.place(*unknown) == BasisStatus::Nonbasic {
                row.terms.push((*unknown, factor.clone()));
                row.sum += factor * self.nonbasic_value(*unknown);
            }
        }
        for (unknown, factor) in definition {
            if let BasisStatus::Basic(source) = self.place(*unknown) {
                let source = &self.rows[source.0 as usize];
                self.work += row.absorb(factor * &row.scale, source, &mut self.spare, |_, _| {});
            }
        }
        row.terms.iter().for_each(|term| self.columns[term.0.index()].rows.push(id));
        self.work += 2 + row.terms.len();
        self.size += row.terms.len();
        self.columns[basic.index()].place = BasisStatus::Basic(id);
        self.rows[id.0 as usize] = row;
        id
    }

    /// Makes the basic unknown of a row dormant.
    pub fn retire(&mut self, id: RowId) {
        let row = &mut self.rows[id.0 as usize];
        self.work += row.terms.len();
        self.size -= row.terms.len();
        row.terms.drain(..).for_each(|term| self.columns[term.0.index()].forget(id));
        self.columns[row.basic.index()].place = BasisStatus::Dormant;
        self.vacant.push(id);
    }

    /// Drops every row. An unknown that is given a value becomes nonbasic, and the others dormant.
    pub fn reset(&mut self, values: Vec<Option<Int>>) {
        self.work += self.columns.len() + self.size / 4;
        self.size = 0;
        self.rows.iter_mut().for_each(|row| row.terms.clear());
        self.vacant = (0..self.rows.len() as u32).map(RowId).collect();
        for (column, value) in self.columns.iter_mut().zip(values) {
            column.rows.clear();
            column.place = if value.is_some() { BasisStatus::Nonbasic } else { BasisStatus::Dormant };
            column.value = value.unwrap_or_default();
        }
    }

    /// Moves a nonbasic unknown, and reports the basic ones that move with it.
    pub fn shift(&mut self, unknown: SimplexVar, value: Int, mut moved: impl FnMut(SimplexVar)) {
        let column = &mut self.columns[unknown.index()];
        let step = &value - &column.value;
        column.value = value;
        for id in &column.rows {
            let row = &mut self.rows[id.0 as usize];
            row.sum += &step * coefficient(&row.terms, unknown).expect("columns list the rows they occur in");
            self.work += cost(&row.sum);
            moved(row.basic);
        }
    }

    /// Makes `entering` the basic unknown of a row, and puts the one that leaves at `value`.
    /// Reports the basic unknowns that move.
    pub fn pivot(&mut self, id: RowId, entering: SimplexVar, value: Int, mut moved: impl FnMut(SimplexVar)) {
        let mut source = std::mem::replace(&mut self.rows[id.0 as usize], Row::empty());
        let leaving = std::mem::replace(&mut source.basic, entering);
        let before = self.nonbasic_value(entering).clone();

        // From d·leaving = a·entering + rest follows -a·entering = rest - d·leaving.
        let at = position(&source.terms, entering).expect("the entering unknown is in the row");
        let (_, factor) = source.terms.remove(at);
        source.sum = &source.sum - &factor * &before - &source.scale * &value;
        let at = source.terms.partition_point(|term| term.0 < leaving);
        source.terms.insert(at, (leaving, -&source.scale));
        source.scale = factor.abs();
        self.bytes_per_number = factor.to_i64().map_or(BIG_NUMBER_BYTES + factor.bits() as usize / 8, |_| 0);
        if factor.is_positive() {
            source.terms.iter_mut().for_each(|term| term.1 = -&term.1);
            source.sum = -&source.sum;
        }
        self.work += 4 + source.terms.len();

        let column = &mut self.columns[leaving.index()];
        (column.place, column.value) = (BasisStatus::Nonbasic, value);
        column.rows.push(id);
        let column = &mut self.columns[entering.index()];
        column.place = BasisStatus::Basic(id);
        for other in std::mem::take(&mut column.rows).into_iter().filter(|&other| other != id) {
            let (row, columns) = (&mut self.rows[other.0 as usize], &mut self.columns);
            self.size -= row.terms.len();
            let at = position(&row.terms, entering).expect("columns list the rows they occur in");
            let (_, factor) = row.terms.remove(at);
            row.sum -= &factor * &before;
            self.work += row.absorb(factor, &source, &mut self.spare, |unknown, change| match change {
                Change::Appeared => columns[unknown.index()].rows.push(other),
                Change::Cancelled => columns[unknown.index()].forget(other),
            });
            self.size += row.terms.len();
            moved(row.basic);
        }
        moved(entering);
        self.rows[id.0 as usize] = source;
    }
}
