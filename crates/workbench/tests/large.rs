//! A picture and a screen get a bounded part of a large result, and its CSV keeps everything.

use std::fmt::Write;

use notch_report::{Block, Chart, Report};
use notch_workbench::{Command, Request, Session, Wanted};

/// The page parses so much JSON in well under 100 ms.
const MOST_BYTES_OF_BLOCK: usize = 2_000_000;
const MOST_CELLS_OF_TABLE: usize = 2000;
const SVG_WIDTH: f64 = 900.0;

fn report_of(request: Request, csv: Option<String>) -> Report {
    let mut session = Session::default();
    let request = match csv {
        Some(csv) => {
            session.add_file("mine", csv.into());
            request.file("file", "mine")
        }
        None => request,
    };
    let report = session.run(&request, Wanted::Report).unwrap().report;
    for block in &report.blocks {
        let excerpt = block.excerpt(None);
        let bytes = serde_json::to_string(&excerpt).unwrap().len();
        assert!(bytes <= MOST_BYTES_OF_BLOCK, "a block of {bytes} bytes");
        if let Block::Table(table) = &excerpt.block {
            assert!(table.rows.iter().flatten().count() <= MOST_CELLS_OF_TABLE);
        }
    }
    report
}

/// What the page says below the first block.
fn first_remark(report: &Report) -> String {
    report.blocks[0].excerpt(None).part.unwrap().remark
}

/// Each obligor moves once, so that there is a move from each grade to each of the `reach` next.
fn moves_between(grades: usize, reach: usize) -> (String, String) {
    let mut csv = "id,date,rating\n".to_owned();
    for from in 0..grades {
        for step in 1..=reach {
            let to = (from + step) % grades;
            let time = 1 + (from + step) % 7;
            writeln!(csv, "{from}-{step},0,G{from}\n{from}-{step},{time},G{to}").unwrap();
        }
    }
    let scale: String = (0..grades).map(|grade| format!("G{grade},")).collect();
    (csv, scale + "D")
}

// At 401 points a side `--plot` once wrote 51 MB.
#[test]
fn a_fine_surface_is_drawn_coarsely() {
    let request = Request::new(Command::FrailtySurface)
        .file("file", "periods-1")
        .flag("model", "gamma")
        .flag("kind", "slice")
        .flag("points", "201");
    let report = report_of(request, None);
    let sentence = "Drawn from 101 × 101 of 201 × 201 points.";
    assert!(first_remark(&report).starts_with(sentence));
    assert_eq!(report.main_table().unwrap().rows.len(), 201 * 201);

    let svg = Chart::svg(report.charts(), SVG_WIDTH);
    assert!(svg.contains(sentence));
    assert!(svg.matches("<polygon").count() < 101 * 101 + 51 * 51);
    assert!(svg.len() < 3_000_000, "{} bytes", svg.len());
}

#[test]
fn a_long_curve_keeps_its_peak_and_its_ends() {
    let request = Request::new(Command::Hazard)
        .file("file", "bank-1")
        .flag("points", "30000");
    let report = report_of(request, None);
    let curve_of = |block: &Block| {
        let Block::Chart(chart) = block else {
            panic!("the first block is no chart");
        };
        let rows = chart.table().rows.into_iter();
        let of_hazard = rows.filter(|row| row[0].text == "Hazard");
        Vec::from_iter(of_hazard.map(|row| (row[1].value, row[2].value)))
    };
    let whole = curve_of(&report.blocks[0]);
    let shown = curve_of(&report.blocks[0].excerpt(None).block);
    assert_eq!(whole.len(), 30_000);
    assert!((1000..=3000).contains(&shown.len()), "{}", shown.len());
    assert_eq!((shown.first(), shown.last()), (whole.first(), whole.last()));
    let peak = |curve: &[(_, Option<f64>)]| {
        let heights = curve.iter().filter_map(|&(_, height)| height);
        heights.reduce(f64::max)
    };
    assert_eq!(peak(&shown), peak(&whole));
    assert!(Chart::svg(report.charts(), SVG_WIDTH).len() < 500_000);
}

#[test]
fn grade_by_grade_comes_in_pages() {
    let (csv, scale) = moves_between(99, 11);
    let request = Request::new(Command::Intensity)
        .flag("scale", &scale)
        .flag("pairs", "true")
        .flag("points", "11")
        .flag("bandwidth", "2");
    let report = report_of(request, Some(csv));
    assert!(first_remark(&report).starts_with("Plots 1 to 100 of 1,089."));
    assert_eq!(report.main_table().unwrap().rows.len(), 1089 * 11);
    let svg = Chart::svg(report.charts().take(1), SVG_WIDTH);
    assert!(svg.contains("Plots 1 to 1,000 of 1,089."));
    let grid = report.charts().next().unwrap();
    let of_last_page = grid.svg_with_page(10, SVG_WIDTH);
    assert!(of_last_page.contains("Plots 1,001 to 1,089 of 1,089."));
}

#[test]
fn the_tables_of_a_hundred_grades_come_in_pages() {
    let (csv, scale) = moves_between(99, 2);
    let request = Request::new(Command::Matrix)
        .flag("scale", &scale)
        .flag("method", "cohort");
    let report = report_of(request, Some(csv));
    let remarks = report
        .blocks
        .iter()
        .filter_map(|block| block.excerpt(None).part);
    let first_pages = remarks.filter(|part| part.remark.starts_with("Rows 1 to 10 of 99."));
    assert_eq!(first_pages.count(), 3);
}
