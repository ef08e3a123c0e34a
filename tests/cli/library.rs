//! The public items of the `hsys` library, all of which are kept for ever.

use std::sync::mpsc;

use hsys::{
    Cancel, Cascade, Complex64, Error, ErrorKind, Expr, Extent, Format, Generic, GenericMethod, GenericOptions, Keep,
    Method, Optima, PlotOptions, Solutions, Solver, StartSystem, System, Verdict, Witness,
};

const WORKED_EXAMPLE: &str = "system f { vars x1, x2; x1^2*x2 = 0; x1^2*(x2^2 + x1) = 0 }";

#[test]
fn results_are_those_of_a_script() {
    let f: System = WORKED_EXAMPLE.parse().unwrap();
    let solver = Solver::new().seed(3).top(1);
    let cascade: Cascade = solver.cascade(&f).unwrap();
    let printed = crate::support::passes(&format!("seed 3\n{WORKED_EXAMPLE}\ncascade(f, top = 1)"));
    assert_eq!(format!("{cascade}\n"), printed);
    assert_eq!(cascade.levels().iter().map(|level| (level.level, level.regular)).collect::<Vec<_>>(), [(1, 5), (0, 0)]);

    let sets = solver.witness(&f).unwrap().sets();
    assert_eq!((sets.len(), sets[0].dim, sets[0].points[0].multiplicity), (1, 1, 2));
    assert!(solver.solve(&f).unwrap().points().is_empty());
}

#[test]
fn files_are_read_saved_and_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let (input, stored) = (folder.path().join("input"), folder.path().join("stored"));
    std::fs::write(&input, "1\r\n t**2 + 4;").unwrap();
    let found = Solver::new().solve(&System::read(&input).unwrap()).unwrap();
    found.save(&stored).unwrap();

    let loaded = Solutions::load(&stored).unwrap();
    assert!(loaded.is_complete());
    assert_eq!(loaded.system().variables(), ["t"]);
    assert_eq!(loaded.points(), found.points());
    assert_eq!(loaded.points()[1].x, [Complex64::new(0.0, 2.0)]);
    assert!(Witness::load(&stored).unwrap_err().to_string().ends_with("holds solutions, not a witness result"));
}

#[test]
fn uncertain_roots_and_paths_are_given() {
    let f: System = "system f { vars x, y; 3x - y = 1; x = 0.333333333333y }".parse().unwrap();
    let found = Solver::new().solve(&f).unwrap();
    assert_eq!((found.points().len(), found.uncertain().len()), (0, 1));
    assert_eq!(
        found.paths().iter().map(|path| (path.fate, path.reason)).collect::<Vec<_>>(),
        [("uncertain", "rounding")]
    );
}

#[test]
fn errors_name_their_cause_and_place() {
    let fault = "system f {\n  vars x\n  y = 1\n}".parse::<System>().unwrap_err().to_string();
    assert!(fault.starts_with("line 3, column 3: `y`"), "{fault}");
    let f = "1\n x^5 - 1;".parse().unwrap();
    assert!(Solver::new().max_paths(4).solve(&f).unwrap_err().to_string().contains("the limit is 4"));
}

#[test]
fn a_model_gives_its_angles_and_honours_its_inequalities() {
    let f: System = "system f { angles t; vars x; sqrt(x) = sin(t); 4x = 1; cos(t) < 0 }".parse().unwrap();
    assert_eq!(f.variables(), ["t", "x"]);
    let [point] = &Solver::new().solve(&f).unwrap().points()[..] else { panic!("there is one solution") };
    assert!(point.x.len() == 2 && (point.x[0] - 5.0 * std::f64::consts::FRAC_PI_6).norm() < 1e-14);
    assert!(Solver::new().decompose(&f).unwrap_err().to_string().starts_with("`decompose` cannot honour"));
}

#[test]
fn a_system_with_parameters_is_solved_once_and_then_for_any_values() {
    let f: System = "system f { vars x, y; params a, b; x^2 + y^2 = a; x*y = b }".parse().unwrap();
    let (solver, folder) = (Solver::new(), tempfile::tempdir().unwrap());
    assert_eq!(f.parameters(), ["a", "b"]);
    assert!(solver.solve(&f).unwrap_err().to_string().contains("needs values for the parameters"));
    assert!(f.instance(&[1.0]).unwrap_err().to_string().contains("has 1 value, but the system has 2 parameters"));
    assert!(f.instance(&[1.0, f64::NAN]).is_err());
    assert!(f.instance(&[0.1, 2.0]).unwrap().to_string().contains("x^2 + y^2 - 0.1 = 0"));

    let hints = GenericOptions::default().symmetry("[y, x]").symmetry("[-x, -y]").start(&[1.0, 2.0], &[5.0, 2.0]);
    let generic = solver.generic(&f, &hints.method(GenericMethod::Monodromy).count(4)).unwrap();
    generic.save(folder.path().join("G")).unwrap();
    let generic = Generic::load(folder.path().join("G")).unwrap();
    assert_eq!((generic.points().len(), generic.at().len(), generic.system().parameters().len()), (4, 2, 2));
    assert_eq!(solver.solve_at(&generic, &[5.0, 2.0]).unwrap().points().iter().filter(|point| point.real).count(), 4);
    assert_eq!(solver.galois(&generic).unwrap().order().as_deref(), Some("4"));

    let sweep = solver.sweep(&generic, [[5.0, 2.0], [5.0, -2.0], [4.0, 2.0], [1.0, 2.0]], Keep::Positive).unwrap();
    let counts: Vec<_> = sweep.rows().map(|row| (row.solutions, row.real, row.points.len())).collect();
    assert_eq!(counts, [(4, 4, 2), (4, 4, 0), (2, 2, 1), (4, 0, 0)]);
    std::fs::write(folder.path().join("rows.csv"), "b,a\n2,5\n").unwrap();
    let read = solver.sweep_csv(&generic, folder.path().join("rows.csv"), Keep::Counts).unwrap();
    assert_eq!(read.rows().map(|row| (row.at[0].re, row.real)).collect::<Vec<_>>(), [(5.0, 4)]);

    let ends = solver.track(&f, [[1.0.into(), 2.0.into()]], &[5.0, 2.0], &[10.0, 3.0]).unwrap().points();
    assert!((ends[0].x[0] - 1.0).norm() + (ends[0].x[1] - 3.0).norm() < 1e-12);
}

#[test]
fn varieties_are_intersected_mapped_and_given_equations() {
    let solver = Solver::new().method(Method::Regeneration);
    let whole = solver.decompose(&"system f { vars x, y; (y - x^2)*(y - 2x) = 0 }".parse().unwrap()).unwrap();
    assert!(whole.to_string().contains("of a regeneration") && whole.component(2).is_none());
    let [parabola, line] = [0, 1].map(|index| whole.component(index).unwrap());
    let met = solver.intersect(&parabola, &line).unwrap().components();
    assert_eq!(met.iter().map(|point| point.points[0].x[1].re.round()).collect::<Vec<_>>(), [0.0, 4.0]);

    let hyperbola = solver.image(&parabola, &[("u", "x"), ("v", "x/y")]).unwrap();
    let found = solver.equations(&hyperbola, 2).unwrap();
    assert!(found.is_recognised && found.system.to_string().contains("u*v - 1 = 0"));
    assert!(solver.equations(&whole, 2).unwrap_err().to_string().contains("takes one component"));
    assert!(solver.image(&line, &[("u", "z")]).unwrap_err().to_string().contains("`z`"));
}

#[test]
fn a_system_is_built_from_expressions_as_it_would_be_written() {
    let [x, y, t, a] = ["x", "y", "t", "a[1,2]"].map(Expr::symbol);
    let built = System::builder()
        .variables(["y", "t", "x"])
        .parameters(["a[1, 2]"])
        .equation(-(&x - &y).pow(2) - (1 - &x) * (&y + 0.1) + -3 * &x, &a / (2 * &y) - Complex64::new(1.5, -2.0))
        .equation((-&x).pow(3) / (Expr::from(1) / 3) + (&t + Expr::pi() / 2).sin(), (&y + 1).sqrt() * x.pow(-2))
        .not_equal(&x, "y + 1 # a remark")
        .less_or_equal(t.cos(), 1e-7);
    let written = "system f { vars y; angles t; vars x; params a[1, 2]
        -(x - y)^2 - (1 - x)*(y + 0.1) - 3x = a[1, 2]/(2y) - (1.5 - 2i)
        (-x)^3/(1/3) + sin(t + pi/2) = sqrt(y + 1)/x^2
        x != y + 1; cos(t) <= 1e-7 }";
    let [built, written] = [built.build(), written.parse()].map(|system| system.unwrap().instance(&[7.0]).unwrap());
    assert_eq!(built.variables(), ["y", "t", "x"]);
    let [left, right] = [&built, &written].map(|system| system.evaluate(&[3.0, 0.5, -1.25]).unwrap());
    assert!(left.len() == 2 && left.iter().zip(&right).all(|(a, b)| (a - b).norm() < 1e-12 && b.norm() > 1.0));
    assert!(built.to_string().contains("!= 0") && built.to_string().contains(">= 0"));
}

#[test]
fn a_symbol_may_have_the_name_of_a_constant() {
    let [i, pi] = ["i", "pi"].map(Expr::symbol);
    let f = System::builder().equation(&i, 2 * Expr::i()).equation(&pi, Expr::pi()).build().unwrap();
    let point = &Solver::new().solve(&f).unwrap().points()[0];
    assert!((point.x[0] - Complex64::new(0.0, 2.0)).norm() + (point.x[1] - std::f64::consts::PI).norm() < 1e-14);

    let line = Solver::new().decompose(&System::builder().variables(["t"]).build().unwrap()).unwrap();
    let fault = Solver::new().image_under(&line, &[("u", i * Expr::symbol("t"))]).unwrap_err();
    assert!(fault.to_string().contains("the symbol `i`"), "{fault}");
}

#[test]
fn long_sums_and_shared_parts_are_built() {
    let x = Expr::symbol("x");
    let sum: Expr = (1..=30_000).map(|k| k * &x).sum();
    let f = System::builder().equation(sum, 0).build().unwrap();
    assert_eq!(f.evaluate(&[2.0]).unwrap(), [Complex64::from(30_000.0 * 30_001.0)]);

    // Written out, Chebyshev's recurrence would have 10^12 terms.
    let (_, chebyshev) = (1..60).fold((Expr::from(1), x.clone()), |(a, b), _| (b.clone(), 2 * &x * b - a));
    let f = System::builder().equation(&chebyshev, 0).build().unwrap();
    assert_eq!(f.evaluate(&[0.5]).unwrap(), [Complex64::from(1.0)]);
    assert!(format!("{chebyshev:?}").contains("passes the limit"));
}

#[test]
fn errors_have_kinds() {
    let (x, solver) = (Expr::symbol("x"), Solver::new());
    let kind_and_text = |error: Error| (error.kind(), error.to_string());
    for (builder, words) in [
        (System::builder().equation(&x, f64::NAN), "NaN is not a finite number"),
        (System::builder().equation(Expr::symbol("x + 1"), 0), "`x + 1` cannot be the name"),
        (System::builder().variables(["y"]).equation(&x, "y"), "`x` is not among the `variables`"),
        (System::builder().variables(["x"]).parameters(["x"]), "`x` is listed twice"),
        (System::builder().equation(x.sin(), &x), "sin(x) = x"),
        (System::builder().accuracy(f64::NAN).equation(&x, 1), "an accuracy is at least 0"),
    ] {
        let (kind, text) = kind_and_text(builder.build().unwrap_err());
        assert!(kind == ErrorKind::Invalid && text.contains(words), "{text}");
    }
    assert_eq!("system f {\n  vars x\n  y = 1\n}".parse::<System>().unwrap_err().place(), Some((3, 3)));

    let f = System::builder().equation(x.pow(5), 1).less(0, &x).build().unwrap();
    assert_eq!(solver.clone().max_paths(4).solve(&f).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(solver.decompose(&f).unwrap_err().kind(), ErrorKind::Refused);
    assert_eq!(solver.embed(&f, 1).unwrap_err().kind(), ErrorKind::Refused);
    let missing = tempfile::tempdir().unwrap().path().join("missing");
    assert_eq!(System::read(&missing).unwrap_err().kind(), ErrorKind::File);
    assert_eq!(hsys::read_points(&missing, None).unwrap_err().kind(), ErrorKind::File);
}

#[test]
fn a_run_is_watched_and_cancelled() {
    fn is_as_shareable_as_ever<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}

    let f: System = "system f { vars x, y; params a; x^12 + y = a; y^12 + x = 2 }".parse().unwrap();
    let (instance, generic) = (f.instance(&[1.0]).unwrap(), Solver::new().generic(&f, &Default::default()).unwrap());
    let (sender, totals) = mpsc::channel();
    let watched =
        Solver::new().on_progress(move |progress| sender.send((progress.phase == "tracking", progress.total)).unwrap());
    is_as_shareable_as_ever(&watched);
    assert_eq!(watched.solve(&instance).unwrap().points().len(), 144);
    assert!(totals.try_iter().any(|report| report == (true, 144)));

    let cancelling = || {
        let cancel = Cancel::new();
        Solver::new().cancel_with(&cancel).on_progress(move |_| cancel.cancel())
    };
    assert_eq!(cancelling().solve(&instance).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(cancelling().decompose(&instance).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(cancelling().sweep(&generic, [[1.0]; 100], Keep::All).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn warnings_reach_the_caller() {
    let (sender, warnings) = mpsc::channel();
    let solver = Solver::new().on_warning(move |warning| sender.send(warning.code).unwrap());
    solver.solve(&WORKED_EXAMPLE.parse().unwrap()).unwrap();
    let f = "system f { vars x; params t; x^2 = t }".parse().unwrap();
    assert!(!solver.track(&f, [[1.0.into()]], &[1.0], &[-1.0]).unwrap().is_complete());
    assert_eq!(warnings.try_iter().collect::<Vec<_>>(), ["larger-components", "incomplete"]);
}

#[test]
fn results_are_counted_refined_certified_and_drawn() {
    let f: System = "system f { vars x, y; x^2 = 2; x*y = 1 }".parse().unwrap();
    let solver = Solver::new();
    let count = solver.root_count(&f).unwrap();
    assert_eq!([count.total_degree(), count.multihomogeneous(), count.mixed_volume()], [Some(4), Some(2), Some(2)]);
    assert_eq!(solver.clone().start(StartSystem::TotalDegree).solve(&f).unwrap().paths().len(), 4);

    let found = solver.refine(&solver.solve(&f).unwrap(), 32).unwrap();
    let positive = found.points().into_iter().find(|point| point.positive).unwrap();
    assert_eq!(positive.refined.unwrap()[0].0, "1.4142135623730950488016887242097");
    assert!(f.residual(&positive.x).unwrap() < 1e-15 && f.residual(&[1.0, 1.0]).unwrap() > 0.3);

    let proof = solver.certify(&found).unwrap();
    assert!(proof.is_none_missing());
    assert!(matches!(proof.verdicts()[..], [Verdict::Proved { real: Some(true), .. }, Verdict::Proved { .. }]));

    let options =
        PlotOptions::default().axes(["y", "x"]).window(&[-2.0, 2.0, -2.0, 2.0]).mark(&[0.0, 0.5]).title("a < b");
    assert!(solver.plot(&found, &options).unwrap().svg().contains("a &lt; b"));
    assert!(solver.plot(&found, &options.axes(["w"])).unwrap_err().to_string().contains("`w`"));
}

#[test]
fn components_are_sampled_and_asked_for_members() {
    let (f, solver): (System, _) = (WORKED_EXAMPLE.parse().unwrap(), Solver::new());
    let witness = solver.witness(&f).unwrap();
    assert!(solver.member(&witness, &[0.0, 3.0]).unwrap() && !solver.member(&witness, &[1e-9, 3.0]).unwrap());
    let samples = solver.sample(&witness, 3).unwrap().points();
    assert!(samples.len() == 3 && samples.iter().all(|point| solver.member(&witness, &point.x).unwrap()));

    assert_eq!(solver.embed(&f, 1).unwrap().variables().len(), 3);
    let cascade = solver.clone().top(1).start(StartSystem::TotalDegree).cascade(&f).unwrap();
    assert_eq!(cascade.regular_points(1).map(|points| points.len()), Some(5));
    assert!(cascade.component_points(1).unwrap()[0].x[0].norm() < 1e-12 && cascade.component_points(2).is_none());
    assert!(solver.top(1).start(StartSystem::TotalDegree).recycle(false).cascade(&f).unwrap().levels()[1].paths > 5);
}

#[test]
fn systems_and_points_are_written_for_other_programs() {
    let f: System = "system f { vars x, y; x^2 = 4; y = 3x }".parse().unwrap();
    let (found, folder) = (Solver::new().solve(&f).unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("file");
    f.write(&path, Format::Bertini).unwrap();
    assert_eq!(System::read(&path).unwrap().evaluate(&[1.0, 1.0]).unwrap(), [(-3.0).into(), (-2.0).into()]);
    found.write(&path, Format::Json).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap().trim_end(), found.to_json());
    assert!(found.write(&path, Format::Bertini).unwrap_err().to_string().contains("holds a system"));

    std::fs::write(&path, "1\n\n2 0\n6 -1\n").unwrap();
    assert_eq!(hsys::read_points(&path, None).unwrap(), [[2.0.into(), Complex64::new(6.0, -1.0)]]);

    let (table, solver) = (folder.path().join("points.csv"), Solver::new());
    std::fs::write(&table, "y,x\n6.000000001,2\n50,1\n").unwrap();
    let family = "system f { vars x, y; params a; x^2 = a; y = 3x }".parse().unwrap();
    assert_eq!(hsys::read_points(&table, Some(&family)).unwrap()[1], [1.0.into(), 50.0.into()]);
    assert_eq!(hsys::read_points(&table, Some(&f)).unwrap_err().kind(), ErrorKind::File);
    let read = solver.read_solutions(&table, &f).unwrap();
    assert!(!read.is_complete() && matches!(solver.certify(&read).unwrap().verdicts()[..], [Verdict::Proved { .. }]));
}

#[test]
fn real_solutions_are_found_split_and_drawn() {
    let f: System = "system f { vars x, y; x*y*((x + 4)^2 + (y - 2)^2 - 1) = 0 }".parse().unwrap();
    let solver = Solver::new();
    let whole = solver.real_components(&f).unwrap();
    let [cross, oval] = &whole.pieces()[..] else { panic!("there are two pieces") };
    assert_eq!([cross.extent(), oval.extent()], [Extent::Unbounded, Extent::Bounded]);
    assert_eq!((&cross.singular()[0].x[..], oval.singular().len()), (&[Complex64::ZERO; 2][..], 0));
    let along = solver.sample_along(oval, 12).unwrap().points();
    assert!(
        along.len() == 12 && along.iter().all(|at| ((at.x[0].re + 4.0).hypot(at.x[1].re - 2.0) - 1.0).abs() < 1e-12)
    );
    assert!(solver.plot(&whole, &PlotOptions::default()).unwrap().html().is_none());

    let sphere: System = "system f { vars x, y, z; x^2 + y^2 + z^2 = 1 }".parse().unwrap();
    assert!(solver.real_points(&sphere).unwrap().points()[0].real);
    assert_eq!(solver.real_components(&sphere).unwrap_err().kind(), ErrorKind::Refused);
    let options = PlotOptions::default().axes(["z", "x", "y"]).cells(8).mark(&[0.0, 0.0, 1.0]);
    assert!(solver.plot(&solver.decompose(&sphere).unwrap(), &options).unwrap().html().is_some());
}

#[test]
fn optima_are_found_or_said_not_to_be_attained() {
    let ([x, y], solver) = (["x", "y"].map(Expr::symbol), Solver::new());
    let circle = System::builder().equation(x.pow(2) + y.pow(2), 2).build().unwrap();
    assert_eq!(solver.critical_points(&x * &y, &circle).unwrap().points().len(), 4);
    let (best, folder) = (solver.maximize(&x + &y, &circle).unwrap(), tempfile::tempdir().unwrap());
    assert!(solver.refine(&best.to_points(), 20).unwrap().points()[0].refined.is_some());
    best.save(folder.path().join("best")).unwrap();
    let best = Optima::load(folder.path().join("best")).unwrap();
    assert!((best.optimum().unwrap() - 2.0).abs() < 1e-14 && best.points()[0].positive && best.notes().is_empty());

    let none = solver.minimize("x^2", &System::builder().equation(x * y, 1).build().unwrap()).unwrap();
    assert_eq!((none.optimum(), none.notes()[0].code), (None, "not-attained"));
}
