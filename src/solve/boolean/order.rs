//! Orders the variables of recent conflicts by activity.
//!
//! Only the variables that were bumped since the last `forget_bumps` are ever offered. So the search
//! does not decide variables that belong to other questions.

/// Activities are scaled down here, well before they overflow.
const CEILING: f64 = 1e100;
const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct VariableScore {
    activity: f64,
    /// The activity in the other mode of the search.
    shelved: f64,
    /// The position in the heap.
    slot: u32,
    bumped: bool,
}

pub(super) struct Order {
    /// Grows on demand: a question without conflicts leaves it empty.
    ranks: Vec<VariableScore>,
    heap: Vec<u32>,
    bumped: Vec<u32>,
    increment: f64,
    shelved_increment: f64,
}

impl Default for Order {
    fn default() -> Order {
        Order {
            ranks: Vec::new(),
            heap: Vec::new(),
            bumped: Vec::new(),
            increment: 1.0,
            shelved_increment: 1.0,
        }
    }
}

impl Order {
    #[inline]
    pub fn is_bumped(&self, var: usize) -> bool {
        self.ranks.get(var).is_some_and(|rank| rank.bumped)
    }

    pub fn bump(&mut self, var: usize) {
        if var >= self.ranks.len() {
            self.ranks
                .resize(var + 1, VariableScore { activity: 0.0, shelved: 0.0, slot: ABSENT, bumped: false });
        }
        let rank = &mut self.ranks[var];
        rank.activity += self.increment;
        if !std::mem::replace(&mut rank.bumped, true) {
            self.bumped.push(var as u32);
        }
        if rank.slot != ABSENT {
            let slot = rank.slot as usize;
            self.rise(slot, var as u32);
        }
    }

    /// Scales all activities by `factor`, by making later bumps larger.
    pub fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > CEILING {
            self.ranks.iter_mut().for_each(|rank| rank.activity /= CEILING);
            self.increment /= CEILING;
        }
    }

    /// Changes to the other set of activities. With one set, a fast decay would wipe out what a slow
    /// one has gathered.
    pub fn swap_activities(&mut self) {
        std::mem::swap(&mut self.increment, &mut self.shelved_increment);
        self.ranks.iter_mut().for_each(|rank| std::mem::swap(&mut rank.activity, &mut rank.shelved));
        (0..self.heap.len()).for_each(|slot| self.rise(slot, self.heap[slot]));
    }

    pub fn forget_bumps(&mut self) {
        self.heap.clear();
        for var in self.bumped.drain(..) {
            let rank = &mut self.ranks[var as usize];
            (rank.slot, rank.bumped) = (ABSENT, false);
        }
    }

    /// Offers a variable again that has lost its value.
    #[inline]
    pub fn restore(&mut self, var: usize) {
        if self.ranks.get(var).is_some_and(|rank| rank.bumped && rank.slot == ABSENT) {
            self.heap.push(var as u32);
            self.rise(self.heap.len() - 1, var as u32);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let top = *self.heap.first()? as usize;
        self.ranks[top].slot = ABSENT;
        let last = self.heap.pop()?;
        if !self.heap.is_empty() {
            self.sink(last);
        }
        Some(top)
    }

    fn activity(&self, var: u32) -> f64 {
        self.ranks[var as usize].activity
    }

    fn put(&mut self, slot: usize, var: u32) {
        self.heap[slot] = var;
        self.ranks[var as usize].slot = slot as u32;
    }

    fn rise(&mut self, mut slot: usize, var: u32) {
        while slot > 0 && self.activity(self.heap[(slot - 1) / 2]) < self.activity(var) {
            self.put(slot, self.heap[(slot - 1) / 2]);
            slot = (slot - 1) / 2;
        }
        self.put(slot, var);
    }

    /// Puts `var` in the place of the top.
    fn sink(&mut self, var: u32) {
        let mut slot = 0;
        while 2 * slot + 1 < self.heap.len() {
            let mut child = 2 * slot + 1;
            if self
                .heap
                .get(child + 1)
                .is_some_and(|&right| self.activity(right) > self.activity(self.heap[child]))
            {
                child += 1;
            }
            if self.activity(self.heap[child]) <= self.activity(var) {
                break;
            }
            self.put(slot, self.heap[child]);
            slot = child;
        }
        self.put(slot, var);
    }
}
