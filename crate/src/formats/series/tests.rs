use super::*;
use crate::formats::{FormatError, Source};
use crate::study::History;

fn yearly(text: &str) -> Result<Vec<History>, FormatError> {
    read_histories(Source { name: "peaks.csv", bytes: text.as_bytes() })
}

fn hourly(text: &str) -> Result<HourlyRecord, FormatError> {
    read_hourly(Source { name: "hours.csv", bytes: text.as_bytes() })
}

#[test]
fn a_history_reads_the_same_however_it_is_laid_out() {
    for text in [
        "year,peak\n2020,10.5\n2021,11\n2022,12\n",
        "2020\t10.5\n2021\t11\n2022\t12",
        "Peak load (MW);Year\n12;2022\n11;2021\n10,5;2020\n",
        "Annual peaks\n\nYEAR,customers,Demand MW\n2020,7,10.5\n2021,8,11\n2022,9,12\n",
    ] {
        let [history] = &yearly(text).unwrap()[..] else { panic!("one series in {text}") };
        assert_eq!((history.first_year, &history.peaks[..]), (2020, &[10.5, 11.0, 12.0][..]), "{text}");
    }
}

#[test]
fn a_thousands_mark_never_cuts_a_peak_short() {
    for text in [
        "2015, 980\n2016, 8,900\n2017, 1,009,100.5",
        "year, peak MW\r\n2015, 980\r\n2016, 8,900\r\n2017, 1,009,100.5\r\n",
        "year,peak\n2015,980\n2016,\"8,900\"\n2017,\"1,009,100.5\"",
    ] {
        let [history] = &yearly(text).unwrap()[..] else { panic!("one series in {text}") };
        assert_eq!(history.peaks, [980.0, 8900.0, 1_009_100.5], "{text}");
    }
    for text in ["2015,8,900\n2016,9,100\n2017,9,350", "year,peak\n2014,980\n2015,8,900\n2016,9,100"] {
        let error = yearly(text).unwrap_err().to_string();
        assert!(error.contains("8,900 could be one number or two"), "{error}");
    }
    assert_eq!(yearly("year,North,South\n2015,8,900\n2016,9,100").unwrap().len(), 2);
    assert_eq!(yearly("2015, 8, 90\n2016, 9, 100").unwrap().len(), 2);
}

#[test]
fn two_series_without_a_header_are_told_from_thousands_by_their_steps() {
    let both = yearly("2020,120,130\n2021,126,137\n2022,131,145").unwrap();
    assert_eq!([&both[0].peaks[..], &both[1].peaks[..]], [[120.0, 126.0, 131.0], [130.0, 137.0, 145.0]]);
    for one in [
        "2020,120,130\n2021,126,871\n2022,131,402",
        "2020,120,130\n2021,120,137\n2022,120,145",
        "2020,120,500\n2021,126,500\n2022,131,500",
        "2020,120,010\n2021,126,012\n2022,131,015",
        "year,peak\n2020,120,130\n2021,126,137\n2022,131,145",
    ] {
        assert!(yearly(one).unwrap_err().to_string().contains("could be one number or two"), "{one}");
    }
}

#[test]
fn a_table_may_hold_several_series() {
    let names =
        |histories: Vec<History>| histories.into_iter().map(|history| history.name).collect::<Vec<_>>();
    assert_eq!(names(yearly("year,North,South\n2020,1,2\n2021,3,4").unwrap()), ["North", "South"]);
    let builtins = builtin_histories().unwrap();
    assert_eq!((builtins[4].last_year(), builtins[4].peaks[6], &builtins[4].unit[..]), (2020, 10.78, "TWh"));
    assert_eq!(names(builtins), ["Brazil", "Colombia", "Egypt", "India", "Kuwait"]);
}

#[test]
fn a_bad_history_is_refused_at_its_row() {
    for (rows, expected) in [
        ("2020,1\n2021,2\n2021,3", "line 4, column 1: The year 2021 is repeated: it is also on line 3."),
        ("2020,1\n2022,2\n2023,3", "line 3, column 1: The year 2021 is missing."),
        ("2020,1\n2021,-2\n2022,3", "line 3, column 2: The load is negative: -2."),
        ("2020,1\n2021,0\n2022,3", "line 3, column 2: The load is 0"),
        ("2020,1\n2020.5,2\n2021,3", "line 3, column 1: 2020.5 is not a year."),
        ("2020,1\n2021,2x\n2022,3", "line 3, column 2: \"2x\""),
    ] {
        let error = yearly(&format!("year,peak\n{rows}")).unwrap_err().to_string();
        assert!(error.starts_with(&format!("peaks.csv, {expected}")), "{error}");
    }
}

#[test]
fn times_in_any_notation_pass_when_unbroken_and_fail_with_a_row_left_out() {
    for (header, stamps) in [
        ("time", ["2024-02-29 22:00", "2024-02-29T23:00Z", "2024-03-01"]),
        ("timestamp", ["2023-03-26 00:00+01:00", "2023-03-26 01:00+01:00", "2023-03-26 03:00+02:00"]),
        ("when", ["01/02/2023 23:00", "02/02/2023 00:00", "02/02/2023 01:00"]),
        ("date", ["1/2/2023 11:00 PM", "1/3/2023 12:00 AM", "1/3/2023 1:00 AM"]),
        ("date,hour", ["31 Dec 2023,23", "31 Dec 2023,24", "1 Jan 2024,1"]),
        ("year,month,day,hour", ["2023,2,28,23", "2023,3,1,0", "2023,3,1,1"]),
        ("time", ["44939.9583333", "44940", "44940.0416667"]),
        ("date,time", ["44939,0.9583333", "44940,0", "44940,0.0416667"]),
        ("date,hour", ["44939,23", "44939,24", "44940,1"]),
        ("hour", ["23", "24", "1"]),
        ("hour", ["8758", "8759", "8760"]),
        ("time", ["23:00", "00:00", "01:00"]),
    ] {
        let [a, b, c] = stamps;
        let whole = hourly(&format!("{header},load\n{a},5\n{b},6\n{c},7")).unwrap();
        assert_eq!(whole.load, [5.0, 6.0, 7.0]);
        let error = hourly(&format!("{header},load\n{a},5\n{c},7")).unwrap_err().to_string();
        assert!(error.starts_with("hours.csv, line 3, column 1: There is a gap"), "{error}");
    }
}

#[test]
fn a_day_that_the_calendar_lacks_is_refused() {
    let error = hourly("time,load\n2023-02-28 23:00,5\n2023-02-29 00:00,6").unwrap_err().to_string();
    assert!(error.contains("line 3, column 1: \"2023-02-29 00:00\" is not a time"), "{error}");
}

#[test]
fn wind_is_read_as_a_share_a_power_or_a_speed() {
    let wind =
        |title, [a, b]: [f64; 2]| hourly(&format!("hour,load,{title}\n1,9,{a}\n2,9,{b}")).unwrap().wind;
    assert_eq!(wind("wind", [0.25, 0.5]), WindRecord::Share(vec![0.25, 0.5]));
    assert_eq!(wind("Wind (%)", [25.0, 50.0]), WindRecord::Share(vec![0.25, 0.5]));
    assert_eq!(wind("wind_mw", [100.0, 400.0]), WindRecord::Share(vec![0.25, 1.0]));
    assert_eq!(wind("Wind (m/s)", [4.0, 9.0]), WindRecord::Speed(vec![4.0, 9.0]));
    assert_eq!(wind("wind speed (km/h)", [18.0, 36.0]), WindRecord::Speed(vec![5.0, 10.0]));
    assert_eq!(wind("price", [4.0, 9.0]), WindRecord::Absent);
}

#[test]
fn a_blank_or_negative_hour_is_refused_at_its_row() {
    for (cell, cause) in [("", "A number is missing"), ("-4", "The load is negative")] {
        let error = hourly(&format!("hour,load\n1,5\n2,{cell}\n3,7")).unwrap_err().to_string();
        assert!(error.starts_with(&format!("hours.csv, line 3, column 2: {cause}")), "{error}");
    }
}

fn chosen(text: &str, load: &[&str], fill_gaps: bool) -> Result<HourlyRecord, FormatError> {
    let load_columns = load.iter().map(|&name| name.into()).collect();
    HourlyChoice { load_columns, fill_gaps, ..HourlyChoice::default() }
        .read(Source { name: "hours.csv", bytes: text.as_bytes() })
}

fn counting(hours: u32) -> Vec<f64> {
    (0..hours).map(f64::from).collect()
}

/// Each hour of 2023 on a clock that is an hour ahead through the given hours. Its load is its number.
fn local_year(summer: std::ops::Range<i64>) -> Vec<String> {
    let start = jiff::civil::datetime(2023, 1, 1, 0, 0, 0, 0);
    let row = |hour: i64| {
        let shown = start + jiff::SignedDuration::from_hours(hour + i64::from(summer.contains(&hour)));
        format!("{shown},{hour}\n")
    };
    (0..8760).map(row).collect()
}

#[test]
fn a_local_clock_gives_every_hour_once_in_either_order() {
    // 12 March to 5 November, and 26 March to 29 October.
    for summer in [70 * 24 + 2..308 * 24 + 1, 84 * 24 + 2..301 * 24 + 2] {
        let mut rows = local_year(summer);
        for _ in 0..2 {
            assert_eq!(hourly(&format!("time,load\n{}", rows.concat())).unwrap().load, counting(8760));
            rows.reverse();
        }
    }
}

#[test]
fn an_hour_lost_on_the_night_of_a_change_is_still_a_gap() {
    let mut rows = local_year(0..0);
    rows.remove(84 * 24 + 2);
    let error = hourly(&format!("time,load\n{}", rows.concat())).unwrap_err().to_string();
    assert!(error.contains("one hour is missing between \"2023-03-26T01:00:00\""), "{error}");
}

#[test]
fn numbered_periods_may_be_short_and_a_day_may_have_25_hours() {
    for (each, lengths, days) in
        [(1, [24, 25, 24], [28, 29, 30]), (2, [24, 25, 24], [28, 29, 30]), (4, [24; 3], [3, 4, 5])]
    {
        let periods = days
            .into_iter()
            .zip(lengths)
            .flat_map(|(day, hours)| (1..=hours * each).map(move |at| (day, at)));
        let rows =
            periods.zip(0..).map(|((day, at), count)| format!("2023,10,{day},{at},{}\n", count / each));
        let mut rows: Vec<String> = rows.collect();
        rows.rotate_left(30);
        let record = hourly(&format!("Year,Month,Day,Period,load\n{}", rows.concat())).unwrap();
        assert_eq!(record.load, counting(lengths.iter().sum()), "{each} an hour");
    }
}

#[test]
fn quarter_hours_are_averaged_whichever_end_they_are_stamped_at() {
    for first in [0, 15] {
        let row = |at: u32| {
            format!("2023-05-01 {:02}:{:02},{at}\n", (first + 15 * at) / 60, (first + 15 * at) % 60)
        };
        let mut rows: Vec<String> = (0..8).map(row).collect();
        assert_eq!(hourly(&format!("time,load\n{}", rows.concat())).unwrap().load, [1.5, 5.5]);
        rows.remove(2);
        assert!(
            hourly(&format!("time,load\n{}", rows.concat())).unwrap_err().message.contains("3 of its 4 rows")
        );
    }
}

#[test]
fn a_gap_is_filled_only_when_asked_and_is_named() {
    let text = "hour,load\n101,10\n102,20\n104,40\n105,N/A\n106,80\n";
    assert!(chosen(text, &[], false).unwrap_err().message.contains("--fill-gaps"));
    let record = chosen(text, &[], true).unwrap();
    assert_eq!(record.load, [10.0, 20.0, 30.0, 40.0, 60.0, 80.0]);
    assert!(record.notes.concat().contains("1 hour after \"102\""), "{:?}", record.notes);
    let days: String = (1..=72)
        .filter(|hour| !(30..40).contains(hour))
        .map(|hour| format!("{hour},{}\n", hour % 24))
        .collect();
    let shape: Vec<f64> = (1..=72).map(|hour| f64::from(hour % 24)).collect();
    assert_eq!(chosen(&format!("hour,load\n{days}"), &[], true).unwrap().load, shape);
}

#[test]
fn columns_are_chosen_and_added_and_the_rest_are_named() {
    let text = "hour,North (MW),South (MW),solar,hydro\n1,5,1,0,3\n2,6,2,1,3\n";
    assert!(hourly(text).unwrap_err().message.contains("\"North (MW)\", \"South (MW)\", \"solar\""));
    let record = chosen(text, &["north", "3"], false).unwrap();
    assert_eq!(record.load, [6.0, 8.0]);
    assert!(record.notes.concat().contains("not used: \"solar\", \"hydro\""));
    assert!(chosen(text, &["MW"], false).unwrap_err().message.contains("More than one column"));
}
