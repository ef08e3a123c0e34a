//! The paths in the lanes of one stepper, which take their steps together.

use std::cell::LazyCell;

use super::lane::{Lane, Verdict};
use super::predictor::Outlook;
use super::stepper::{Plan, Stepper};
use crate::arithmetic::{Mask, lanes_of};

/// A step costs about as much as this many further corrections. So no more are made for fewer than one lane in so many.
const STRAGGLERS: u32 = 3;

type Maker<'a> = Box<dyn FnOnce() -> Box<dyn Stepper> + 'a>;

pub struct Crew<'a> {
    /// It is made for the first path, since a crew often gets none.
    stepper: LazyCell<Box<dyn Stepper>, Maker<'a>>,
    lanes: Vec<Option<Lane<'a>>>,
    plan: Plan,
}

impl<'a> Crew<'a> {
    pub fn new(stepper: impl FnOnce() -> Box<dyn Stepper> + 'a, is_relative: bool) -> Self {
        let plan = Plan { is_relative, ..Plan::default() };
        Self { stepper: LazyCell::new(Box::new(stepper)), lanes: Vec::new(), plan }
    }

    pub fn is_idle(&self) -> bool {
        self.plan.active == 0
    }

    pub fn has_room(&self) -> bool {
        self.is_idle() || (self.plan.active.count_ones() as usize) < self.lanes.len()
    }

    /// Puts a path into the first free lane.
    pub fn load(&mut self, lane: Lane<'a>) {
        let index = self.plan.active.trailing_ones() as usize;
        self.lanes.resize_with(self.stepper.width(), || None);
        self.stepper.load(index, lane.path);
        self.plan.active |= 1 << index;
        self.lanes[index] = Some(lane);
    }

    /// Takes one step in every lane, and gives up those that have ended.
    pub fn step(&mut self, mut ended: impl FnMut(Lane<'a>)) {
        self.plan.in_t = 0;
        for index in lanes_of(self.plan.active & !self.plan.unfinished) {
            self.lanes[index].iter_mut().for_each(|lane| lane.write_plan(&mut self.plan, index));
        }
        let accepted = self.correct();
        let (stepper, lanes, plan) = (&mut **self.stepper, &mut self.lanes, &mut self.plan);
        let ratios = stepper.determinant_ratio();
        let accepted = select(lanes, accepted, |index, lane| lane.confirm(ratios[index]));
        stepper.accept(accepted);
        let mut conditions = plan.is_relative.then(|| stepper.condition());
        for (lane, condition) in lanes.iter_mut().zip(conditions.iter().flatten()) {
            lane.iter_mut().for_each(|lane| lane.path.condition = *condition);
        }
        let outlook = match select(lanes, accepted, |_, lane| lane.needs_series()) {
            0 => Outlook::default(),
            going_on => stepper.expand(going_on, select(lanes, going_on, |_, lane| lane.is_near_end())),
        };
        for index in lanes_of(plan.active & !plan.unfinished) {
            let has_ended = |lane: &mut Lane| {
                match accepted & 1 << index {
                    0 => lane.reject(stepper, index),
                    _ => lane.accept(stepper, &outlook, index),
                }
                lane.has_ended()
            };
            if let Some(lane) = lanes[index].take_if(has_ended) {
                if !lane.is_in_singles() {
                    lane.path.condition = conditions.get_or_insert_with(|| stepper.condition())[index];
                }
                plan.active &= !(1 << index);
                ended(lane);
            }
        }
    }

    /// Predicts and corrects, and returns the lanes in which Newton's method has converged. Those that need more
    /// corrections than are worth waiting for get them along with the next step of the others, which changes none of
    /// their bits.
    fn correct(&mut self) -> Mask {
        let (mut open, mut accepted) = (self.plan.active, 0);
        let mut sizes = self.stepper.predict(&self.plan);
        for round in 0.. {
            open = select(&mut self.lanes, open, |index, lane| {
                let verdict = lane.judge(sizes[index]);
                accepted |= Mask::from(verdict == Verdict::Accept) << index;
                verdict == Verdict::Continue
            });
            if open == 0 || (round > 0 && open.count_ones() * STRAGGLERS < self.plan.active.count_ones()) {
                break;
            }
            sizes = self.stepper.correct(open);
        }
        self.plan.unfinished = open;
        accepted
    }
}

fn select<'a>(lanes: &mut [Option<Lane<'a>>], among: Mask, mut test: impl FnMut(usize, &mut Lane<'a>) -> bool) -> Mask {
    let chosen = lanes_of(among).filter(|&index| lanes[index].as_mut().is_some_and(|lane| test(index, lane)));
    chosen.fold(0, |mask, index| mask | 1 << index)
}
