//! The decisions for the path in one lane: how far to step, when Newton's method is done, and when to give up.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::path::{CIRCLE_SAMPLES, Goal, Norm, Path, Sample, Status, Task};
use super::predictor::Outlook;
use super::sharing::Queue;
use super::step_size::Caution;
use super::stepper::{Plan, Stepper};
use super::tolerances::*;
use crate::arithmetic::{Mask, Precision, Wide};

/// Where the step under way lands.
#[derive(Clone, Copy, PartialEq)]
enum Landing {
    /// Where the path already is: Newton's method only.
    Start,
    OnTheWay,
    /// The target, or a sample on the circle.
    Station,
    Zero,
}

/// What Newton's method has come to.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Continue,
    Accept,
    Reject,
}

/// Most paths are well conditioned for most of their way, and go twice as fast in singles.
#[derive(Clone, Copy, PartialEq)]
enum Leg {
    Singles,
    /// Doubles have yet to bear out where singles have left it.
    Trial,
    Full,
}

pub struct Lane<'a> {
    /// The path's number in its queue.
    ticket: usize,
    leg: Leg,
    /// The start solution, for as long as the path may have to go back to it.
    origin: Wide,
    pub path: &'a mut Path,
    goal: &'a Goal,
    caution: Caution,
    landing: Landing,
    /// The angle of t on the circle, at the last accepted point.
    angle: f64,
    /// The modulus and the angle of t after the step.
    next: (f64, f64),
    /// The step, which is a relative change of t if `in_t`, and else a change of log t.
    step: Complex64,
    in_t: bool,
    /// The steps that the series allow, in log t and in t.
    allowed: (f64, f64),
    /// After a rejection, a bound on the step that loosens with each success.
    step_bound: f64,
    /// The Jacobian's determinant goes as t to this power.
    determinant_power: f64,
    /// No step to t = 0 is tried until t is below this.
    finish_below: f64,
    /// The sizes of the first three and the latest Newton corrections of this step.
    corrections: [f64; 4],
    iteration: u32,
    /// How many of the latest corrections in a row failed to shrink.
    stalls: u32,
    /// How many rejections in a row a shorter step did nothing for, and the first correction of the last one.
    futile: (u32, f64),
    /// The value of t at which this run began, and its steps since.
    first_t: f64,
    steps: u32,
    rejections_in_valley: u32,
    /// The path has not moved since t = 1, like a solution that a family has at all values.
    is_still: bool,
}

impl<'a> Lane<'a> {
    pub fn new(ticket: usize, path: &'a mut Path, goal: &'a Goal) -> Self {
        let is_plain = goal.norm == Norm::Absolute && goal.task != Task::Trail && goal.care <= 1;
        match is_plain && path.precision == Precision::Double && path.t == 1.0 && path.target < 1.0 {
            true => Self { origin: path.x.clone(), ..Self::on(Leg::Singles, ticket, path, goal) },
            false => Self::on(Leg::Full, ticket, path, goal),
        }
    }

    fn on(leg: Leg, ticket: usize, path: &'a mut Path, goal: &'a Goal) -> Self {
        Self {
            ticket,
            leg,
            origin: Wide::default(),
            caution: Caution::new(goal, goal.order((leg != Leg::Singles).then_some(path.precision))),
            next: (path.t, 0.0),
            first_t: path.t,
            is_still: path.t == 1.0,
            path,
            goal,
            landing: Landing::Start,
            angle: 0.0,
            step: Complex64::ZERO,
            in_t: false,
            allowed: (0.0, 0.0),
            step_bound: LONGEST_STEP,
            determinant_power: f64::INFINITY,
            finish_below: f64::INFINITY,
            corrections: [0.0; 4],
            iteration: 0,
            stalls: 0,
            futile: (0, f64::INFINITY),
            steps: 0,
            rejections_in_valley: 0,
        }
    }

    pub fn is_in_singles(&self) -> bool {
        self.leg == Leg::Singles
    }

    pub fn has_ended(&self) -> bool {
        self.path.status != Status::Pending
    }

    /// The lane that takes over from this one, which has ended. Without one, the queue is told that the path has.
    pub fn sequel(self, queue: &dyn Queue) -> Option<Self> {
        let Self { ticket, leg, origin, path, goal, determinant_power, finish_below, is_still, .. } = self;
        let is_borne_out = path.status == Status::Finished && path.condition < SINGLE_CONDITION;
        match leg {
            Leg::Singles if path.status != Status::Arrived => {
                let landing = if path.status == Status::Finished { Landing::Zero } else { Landing::Start };
                (path.status, path.noise) = (Status::Pending, 0.0);
                Some(Self {
                    origin,
                    landing,
                    determinant_power,
                    finish_below,
                    is_still,
                    ..Self::on(Leg::Trial, ticket, path, goal)
                })
            }
            Leg::Trial if !is_borne_out => {
                *path = path.restarted(origin, 1.0);
                Some(Self::on(Leg::Full, ticket, path, goal))
            }
            _ => {
                queue.ended(ticket, path);
                None
            }
        }
    }

    pub fn write_plan(&mut self, plan: &mut Plan, lane: usize) {
        let (modulus, angle) = self.next;
        // The circle has to close exactly.
        let t = if angle == 0.0 || angle == TAU { modulus.into() } else { Complex64::from_polar(modulus, angle) };
        (plan.step[0][lane], plan.step[1][lane]) = (self.step.re, self.step.im);
        (plan.t[0][lane], plan.t[1][lane]) = (t.re, t.im);
        plan.in_t |= Mask::from(self.in_t) << lane;
        (self.iteration, self.stalls) = (0, 0);
    }

    pub fn is_near_end(&self) -> bool {
        self.next.0 < NEAR_END
    }

    /// Whether the point that the step lands on needs its Taylor series.
    pub fn needs_series(&self) -> bool {
        self.next.0 > 0.0
    }

    fn is_at_station(&self) -> bool {
        self.next.0 <= self.path.target && self.landing != Landing::OnTheWay
    }

    /// Judges the next Newton correction by its size.
    pub fn judge(&mut self, size: f64) -> Verdict {
        let (path, previous) = (&*self.path, self.corrections[3]);
        self.iteration += 1;
        self.corrections[(self.iteration as usize).min(4) - 1..].fill(size);
        let epsilon = self.epsilon();
        if size.is_nan() || size > if self.leg == Leg::Trial { SINGLE_MISS } else { 1.0 } {
            return Verdict::Reject;
        }
        if size <= LEAST_ROUNDINGS * epsilon {
            return Verdict::Accept;
        }
        if self.iteration == 1 {
            return Verdict::Continue;
        }
        let contraction = size / previous;
        let in_valley = self.may_be_in_valley();
        // Each correction doubles the digits, once on the way into a valley and once more in it.
        let doublings = u32::from(path.precision.bits().div_ceil(53)).ilog2();
        let most_iterations = MAX_ITERATIONS + if in_valley { 2 + 3 * doublings } else { 0 };
        if contraction > self.caution.worst_contraction && self.is_in_singles() {
            self.stalls += 1;
            let is_harmless = size <= SINGLE_ERROR && size * path.curvature <= SINGLE_NOISE;
            return if is_harmless { Verdict::Accept } else { Verdict::Reject };
        }
        if contraction > self.caution.worst_contraction {
            let is_known_noise = size <= NOISE_MARGIN * path.noise.max(USUAL_ROUNDINGS * epsilon);
            let is_small = size.max(self.corrections[0]) <= self.caution.valley_error * path.speed;
            self.stalls += 1;
            // While it falls, the move along the valley is held back, and comes out over a few corrections.
            let is_rising = self.stalls == 1 || contraction > RISING;
            // A start that was found in a lower precision may miss its valley too.
            let is_falling = is_small && (in_valley || (self.landing == Landing::Start && size < WORST_ERROR));
            if is_falling && !is_known_noise && is_rising && self.iteration < most_iterations {
                return Verdict::Continue;
            }
            let credible = (CREDIBLE_NOISE.0 * path.noise).max(CREDIBLE_NOISE.1 * epsilon.sqrt()).min(WORST_ERROR);
            let harmless =
                (HARMLESS_SHARE * path.speed.min(1.0 / path.curvature)).clamp(HARMLESS_ROUNDINGS * epsilon, credible);
            return if size <= harmless { Verdict::Accept } else { Verdict::Reject };
        }
        self.stalls = 0;
        // The series is taken at the point before this correction, which spoils the next prediction by about this
        // factor times its size.
        let curvature = path.curvature.max(2.0 * contraction / previous * f64::from(self.iteration == 2));
        let spoiling = (SPOILING * curvature * path.speed.min(1.0)).max(1.0);
        let mut tolerance = self.caution.aimed_error(curvature) / spoiling * 0.5;
        if self.is_in_singles() {
            let is_end = self.landing == Landing::Zero || self.landing == Landing::Station;
            tolerance = tolerance.min(if is_end { SINGLE_ERROR } else { 1.0 });
            return self.by_tolerance(size, tolerance, most_iterations);
        }
        // In a valley, corrections can be small long before the point is right.
        if in_valley || self.landing == Landing::Zero || (self.goal.task == Task::Circle && self.is_at_station()) {
            tolerance = tolerance.min(path.full_accuracy()).min(SHARE_OF_SPEED * path.speed);
        }
        if self.is_at_station() && self.landing != Landing::Zero {
            tolerance = tolerance.min(self.goal.tolerance / spoiling);
        }
        self.by_tolerance(size, tolerance, most_iterations)
    }

    fn epsilon(&self) -> f64 {
        if self.is_in_singles() { f64::from(f32::EPSILON) / 2.0 } else { self.path.precision.epsilon() }
    }

    fn by_tolerance(&self, size: f64, tolerance: f64, most_iterations: u32) -> Verdict {
        match size <= tolerance {
            true => Verdict::Accept,
            false if self.iteration < most_iterations => Verdict::Continue,
            false => Verdict::Reject,
        }
    }

    /// Near a singular point the equations force the path into a thin valley. A prediction that misses the valley by more
    /// than its width makes the first correction fall into it and the second, just as large, move along it. Newton's
    /// method is then judged from the second on, which allows errors up to the square root of the width.
    fn may_be_in_valley(&self) -> bool {
        let is_ill_conditioned =
            self.path.precision > Precision::Double || self.path.curvature > VALLEY_ABOVE_CURVATURE;
        (self.next.0 < VALLEY_BELOW_T || is_ill_conditioned) && self.landing != Landing::Zero && !self.is_in_singles()
    }

    /// A last check on a step that Newton's method accepted, given the change in the squared determinant.
    ///
    /// Newton's method also converges to points of a curve of solutions. But there the determinant falls to zero, while
    /// at a nonsingular end it has almost reached its limit.
    pub fn confirm(&mut self, determinant_ratio: f64) -> bool {
        match self.landing {
            _ if self.leg == Leg::Trial => true,
            Landing::Zero => (1.0 / DETERMINANT_CHANGE..DETERMINANT_CHANGE).contains(&determinant_ratio),
            Landing::Start => true,
            _ => {
                if self.is_near_end() && self.next.0 < self.path.t {
                    self.determinant_power = 0.5 * determinant_ratio.ln() / (self.next.0 / self.path.t).ln();
                }
                true
            }
        }
    }

    /// Takes in an accepted step, and plans the next unless the path is done.
    pub fn accept(&mut self, stepper: &dyn Stepper, outlook: &Outlook, lane: usize) {
        self.measure_newton();
        let at_station = self.is_at_station();
        let path = &mut *self.path;
        (path.t, self.angle) = self.next;
        path.steps += u32::from(self.landing != Landing::Start && self.leg != Leg::Trial);
        if self.goal.norm == Norm::Relative && at_station && (path.samples.is_empty() || path.t == 0.0) {
            path.weights = stepper.weights(lane);
        }
        if self.landing == Landing::Zero {
            return self.end(Status::Finished, stepper, lane);
        }
        if self.leg == Leg::Trial {
            self.leg = Leg::Full;
        }
        if path.t > 0.0 {
            path.speed = outlook.speed[lane];
        }
        if self.leg == Leg::Singles && path.curvature > SINGLE_CURVATURE {
            return self.end(Status::Stuck, stepper, lane);
        }
        // A path that moves by less than rounding while its Jacobian degenerates can no longer be told from its limit.
        // One that never moved has lost nothing, and its determinant may yet settle.
        let is_slow = path.speed < FROZEN_ROUNDINGS * path.precision.epsilon();
        self.is_still &= is_slow && !at_station;
        let frozen = is_slow && !self.is_still && (LEAST_POWER..f64::INFINITY).contains(&self.determinant_power);
        // In the relative norm a vanishing coordinate keeps the speed up, and the condition has to tell.
        let is_blurred = self.goal.norm == Norm::Relative && path.is_ill_conditioned();
        if frozen
            || is_blurred
            || ((at_station || path.t < NEAR_END) && self.stalls > 0 && path.error > self.goal.noise_limit)
        {
            return self.end(Status::Stuck, stepper, lane);
        }
        let n_coefficients = match self.goal.task {
            Task::Circle if at_station => 2,
            Task::Trail => 1,
            _ => 0,
        };
        if n_coefficients > 0 {
            let series = (0..n_coefficients).map(|order| stepper.coefficient(lane, order)).collect();
            path.samples.push(Sample { t: path.t, series });
        }
        if at_station && (self.goal.task != Task::Circle || path.samples.len() > CIRCLE_SAMPLES) {
            return self.end(Status::Arrived, stepper, lane);
        }
        let mut error = self.caution.aimed_error(self.path.curvature);
        if self.may_be_in_valley() {
            // A path that does not move at all would otherwise be allowed no error, and so no step.
            error = error.min(VALLEY_AIM * self.caution.valley_error * self.path.speed.max(self.epsilon()));
        }
        let in_tau = self.caution.step(&outlook.in_tau, lane, error).min(LONGEST_STEP / outlook.growth[lane]);
        self.allowed = (in_tau, self.caution.step(&outlook.in_t, lane, error));
        let loosening = if self.rejections_in_valley > FEW_REJECTIONS { LOOSENING.1 } else { LOOSENING.0 };
        self.step_bound =
            (self.step_bound * loosening).min(if self.goal.task == Task::Trail { TRAIL_STEP } else { LONGEST_STEP });
        self.futile = (0, f64::INFINITY);
        self.plan(stepper, lane);
    }

    fn measure_newton(&mut self) {
        let (in_valley, epsilon) = (self.may_be_in_valley(), self.epsilon());
        let ([first, second, third, last], path) = (self.corrections, &mut *self.path);
        if self.landing == Landing::Start && self.leg != Leg::Trial {
            path.start_error = first;
        }
        if self.stalls > 0 {
            path.noise = last;
        }
        path.error = last;
        if self.iteration > self.stalls + 1 {
            let mut measured = 2.0 * second / (first * first);
            if in_valley && self.iteration > 2 && self.landing != Landing::Start {
                measured = measured.min(2.0 * third / (second * first));
            }
            let margin = if self.leg == Leg::Singles { SINGLE_MARGIN } else { NOISE_MARGIN };
            let trusted = second > margin * path.noise.max(LEAST_ROUNDINGS * epsilon);
            let curvature = if trusted { measured } else { measured.min(path.curvature) };
            path.curvature =
                curvature.clamp(CURVATURE_CHANGE.0 * path.curvature, CURVATURE_CHANGE.1 * path.curvature).max(1.0);
        }
    }

    /// Takes in a rejected step, and plans a shorter one unless the path is stuck.
    pub fn reject(&mut self, stepper: &dyn Stepper, lane: usize) {
        let first = self.corrections[0];
        if self.leg == Leg::Trial || self.leg == Leg::Singles && self.landing == Landing::Start {
            return self.path.status = Status::Stuck;
        }
        self.path.rejections += 1;
        match self.landing {
            Landing::Start => {
                (self.path.status, self.path.start_error) = (Status::Stuck, first);
                return;
            }
            Landing::Zero => self.finish_below = NEXT_TRY * self.path.t,
            // A shorter step does nothing against rounding or overflow.
            _ if self.is_in_singles() && (self.corrections[3] < SINGLE_STALL || !first.is_finite()) => {
                return self.end(Status::Stuck, stepper, lane);
            }
            _ => {
                let length = if self.in_t { (self.path.t / self.next.0).ln() } else { self.step.l1_norm() };
                self.step_bound = SHORTENING * length;
                let is_noise = self.stalls > 1 && self.corrections[3] < STALLED_NOISE;
                self.futile = (
                    if is_noise || (first > FUTILE.0 * self.futile.1 && first < FUTILE.1) {
                        self.futile.0 + 1
                    } else {
                        0
                    },
                    first,
                );
                self.rejections_in_valley += u32::from(self.may_be_in_valley());
                let is_lucky =
                    self.rejections_in_valley >= (self.steps / LUCKY.1).max(LUCKY.0) && self.may_have_more_digits();
                let patience = if self.path.precision < Precision::QuadDouble { PATIENCE.0 } else { PATIENCE.1 };
                if is_lucky || self.futile.0 >= patience || self.step_bound < SHORTEST_STEP {
                    return self.end(Status::Stuck, stepper, lane);
                }
            }
        }
        self.plan(stepper, lane);
    }

    /// Whether more digits would have cost less than the steps so far.
    fn is_crawling(&self) -> bool {
        let allowed = || CRAWLING.0 + CRAWLING.1 * (self.first_t / self.path.t).ln();
        f64::from(self.steps) > CRAWLING.0
            && self.goal.task != Task::Trail
            && self.rejections_in_valley > FEW_REJECTIONS
            && self.may_have_more_digits()
            && f64::from(self.steps) > allowed()
    }

    fn may_have_more_digits(&self) -> bool {
        self.path.precision < self.goal.highest_precision.min(Precision::QuadDouble)
    }

    fn plan(&mut self, stepper: &dyn Stepper, lane: usize) {
        self.steps += 1;
        let (in_tau, in_t) = self.allowed;
        if self.steps > MAX_STEPS || self.is_crawling() || in_tau.is_nan() || in_tau.max(in_t) < SHORTEST_STEP {
            return self.end(Status::Stuck, stepper, lane);
        }
        let (t, target) = (self.path.t, self.path.target);
        let power = self.determinant_power;
        let is_promising = power.abs() < LEAST_POWER || (t > FREE_TRY_ABOVE && self.finish_below.is_infinite());
        let is_last_chance =
            t <= target && self.landing != Landing::Zero && self.path.samples.len() == 1 && self.angle == 0.0;
        if self.goal.may_finish
            && in_t >= 1.0
            && (is_last_chance || (is_promising && self.step_bound >= 1.0 && t < self.finish_below && t > target))
        {
            (self.landing, self.next, self.step, self.in_t) = (Landing::Zero, (0.0, 0.0), (-1.0).into(), true);
            return;
        }
        if t <= target {
            return self.plan_arc(in_tau.min(self.step_bound));
        }
        // While the determinant falls, Newton's reach shrinks over the step, and the prediction has to be better.
        let narrowing = if power.is_finite() { power.clamp(0.0, 1.0) } else { 0.0 };
        let order = self.caution.order + 1;
        let length = (in_tau / (1.0 + narrowing * in_tau / f64::from(order))).min(self.step_bound);
        let kept =
            if in_t > 1.0 { (2.0 * in_t.powi(-(order as i32))).clamp(KEPT_OF_T.0, KEPT_OF_T.1) } else { KEPT_OF_T.1 };
        let (by_tau, by_t) = ((-length).exp(), (1.0 - in_t).max(kept));
        self.in_t = by_t < by_tau && self.step_bound > 1.0;
        let mut next = t * if self.in_t { by_t.max((-self.step_bound).exp()) } else { by_tau };
        self.landing = Landing::OnTheWay;
        if next - target <= STRETCH * (t - next).min(target) {
            (next, self.landing) = (target, Landing::Station);
        }
        let is_too_fine =
            (self.landing == Landing::Station || next < VALLEY_BELOW_T) && self.goal.tolerance < SINGLE_ERROR;
        if self.is_in_singles() && is_too_fine {
            return self.end(Status::Stuck, stepper, lane);
        }
        self.next = (next, 0.0);
        // The rounding of t, which a step has to match, is lost in singles.
        let is_exact = self.landing == Landing::OnTheWay && self.is_in_singles();
        self.step = if self.in_t {
            (next - t) / t
        } else if is_exact {
            -length
        } else {
            ((next - t) / t).ln_1p()
        }
        .into();
    }

    /// Covers the arc to the next sample in equal steps.
    fn plan_arc(&mut self, longest: f64) {
        let station = TAU * (self.path.samples.len() as f64 / CIRCLE_SAMPLES as f64);
        let pieces = ((station - self.angle) / ((1.0 + STRETCH) * longest)).ceil().max(1.0);
        let angle = if pieces == 1.0 { station } else { self.angle + (station - self.angle) / pieces };
        self.landing = if pieces == 1.0 { Landing::Station } else { Landing::OnTheWay };
        (self.next, self.step, self.in_t) = ((self.path.t, angle), Complex64::new(0.0, angle - self.angle), false);
    }

    /// A path that has started on its circle stays at the circle's first point.
    fn end(&mut self, status: Status, stepper: &dyn Stepper, lane: usize) {
        let on_circle =
            self.path.samples.first().filter(|_| self.goal.task == Task::Circle && status != Status::Finished);
        self.path.x = on_circle.map_or_else(|| stepper.coefficient(lane, 0), |first| first.series[0].clone());
        self.path.status = status;
    }
}
