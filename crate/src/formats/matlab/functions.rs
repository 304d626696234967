//! The operators, functions and column names that a case file may use.

use super::value::{Computed, Matrix, Value, count};
use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::rc::Rc;

/// The field in which a case notes what MATPOWER's `toggle_` functions have switched on.
pub const SWITCHES: &str = "userfcn";

/// What each of MATPOWER's `idx_` functions returns, in order: runs of names, and each run's first value.
const COLUMN_NAMES: &[(&str, &[(i8, &str)])] = &[
    (
        "idx_bus",
        &[
            (1, "PQ PV REF NONE"),
            (
                1,
                "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
            ),
        ],
    ),
    (
        "idx_brch",
        &[
            (1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
            (14, "PF QF PT QT MU_SF MU_ST"),
            (12, "ANGMIN ANGMAX"),
            (20, "MU_ANGMIN MU_ANGMAX"),
        ],
    ),
    (
        "idx_gen",
        &[
            (1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
            (22, "MU_PMAX MU_PMIN MU_QMAX MU_QMIN"),
            (11, "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
        ],
    ),
    ("idx_cost", &[(1, "PW_LINEAR POLYNOMIAL"), (1, "MODEL STARTUP SHUTDOWN NCOST COST")]),
    (
        "idx_ct",
        &[
            (1, "CT_LABEL CT_PROB CT_TABLE"),
            (1, "CT_TBUS CT_TGEN CT_TBRCH CT_TAREABUS CT_TAREAGEN CT_TAREABRCH"),
            (4, "CT_ROW CT_COL CT_CHGTYPE"),
            (1, "CT_REP CT_REL CT_ADD"),
            (7, "CT_NEWVAL"),
            (7, "CT_TLOAD CT_TAREALOAD"),
            (1, "CT_LOAD_ALL_PQ CT_LOAD_FIX_PQ CT_LOAD_DIS_PQ CT_LOAD_ALL_P CT_LOAD_FIX_P CT_LOAD_DIS_P"),
            (9, "CT_TGENCOST CT_TAREAGENCOST"),
            (-1, "CT_MODCOST_F"),
            (-2, "CT_MODCOST_X"),
        ],
    ),
];

/// The names and values that an `idx_` function returns, or those of all of them.
pub fn column_numbers(function: Option<&str>) -> impl Iterator<Item = (&'static str, f64)> {
    let chosen = COLUMN_NAMES.iter().filter(move |entry| function.is_none_or(|name| name == entry.0));
    let runs = chosen.flat_map(|entry| entry.1);
    runs.flat_map(|&(first, names)| names.split(' ').zip((first..).map(f64::from)))
}

pub fn operate(operator: &str, a: &Matrix, b: &Matrix) -> Computed<Matrix> {
    let test = |holds: fn(f64, f64) -> bool| Ok(a.zip(b, |a, b| holds(a, b).into())?.into_logical());
    match operator {
        "+" => a.zip(b, |a, b| a + b),
        "-" => a.zip(b, |a, b| a - b),
        "*" => a.product(b),
        ".*" => a.zip(b, |a, b| a * b),
        "/" => b.scalar().map(|b| a.map(|a| a / b)),
        "./" => a.zip(b, |a, b| a / b),
        "^" => Ok(Matrix::row(vec![a.scalar()?.powf(b.scalar()?)])),
        ".^" => a.zip(b, f64::powf),
        "==" => test(|a, b| a == b),
        "~=" | "!=" => test(|a, b| a != b),
        "<" => test(|a, b| a < b),
        "<=" => test(|a, b| a <= b),
        ">" => test(|a, b| a > b),
        ">=" => test(|a, b| a >= b),
        "&" | "&&" => test(|a, b| a != 0.0 && b != 0.0),
        _ => test(|a, b| a != 0.0 || b != 0.0),
    }
}

/// `first:step:last`.
pub fn range(first: f64, step: f64, last: f64) -> Computed<Matrix> {
    let steps = if step == 0.0 { -1.0 } else { ((last - first) / step + 1e-10).floor() };
    Matrix::from_fn(1, count((steps + 1.0).max(0.0))?, |_, index| first + index as f64 * step)
}

pub fn call(name: &str, arguments: &[Value]) -> Computed<Value> {
    match (name, arguments) {
        ("struct", _) => return structure(arguments),
        (
            "toggle_dcline" | "toggle_reserves" | "toggle_iflims" | "toggle_softlims",
            [Value::Struct(case), Value::Text(state)],
        ) if state.eq_ignore_ascii_case("on") => return Ok(switched_on(case, &name["toggle_".len()..])),
        ("isfield", [Value::Struct(fields), Value::Text(field)]) => {
            return Ok(f64::from(fields.contains_key(&**field)).into());
        }
        _ => {}
    }
    let unknown = || match arguments {
        [] => format!("\"{name}\" is not a number or a known name."),
        _ => format!("The function \"{name}\" is not one that this reader can run."),
    };
    let matrices =
        arguments.iter().map(Value::numbers).collect::<Computed<Vec<_>>>().map_err(|_| unknown())?;
    let filled = |rows: f64, columns: f64| {
        Matrix::from_fn(count(rows)?, count(columns)?, |_, _| f64::from(name == "ones"))
    };
    Ok(match (name, &matrices[..]) {
        (_, []) => constant(name).ok_or_else(unknown)?,
        ("zeros" | "ones", [size]) if (1..=2).contains(&size.cells.len()) => {
            filled(size.cells[0], size.cells[size.cells.len() - 1])?
        }
        ("zeros" | "ones", [rows, columns]) => filled(rows.scalar()?, columns.scalar()?)?,
        (_, [matrix]) => of_one(name, matrix).ok_or_else(unknown)?,
        ("size", [matrix, dimension]) => {
            let sizes = Matrix::row(vec![matrix.rows as f64, matrix.columns as f64]);
            sizes.select(&[Some(dimension.positions()?)])?
        }
        ("min", [a, b]) => a.zip(b, f64::min)?,
        ("max", [a, b]) => a.zip(b, f64::max)?,
        ("repmat", [tile, down, across]) => Matrix::from_fn(
            tile.rows.saturating_mul(count(down.scalar()?)?),
            tile.columns.saturating_mul(count(across.scalar()?)?),
            |row, column| tile.at(row % tile.rows, column % tile.columns),
        )?,
        _ => return Err(unknown()),
    }
    .into())
}

fn switched_on(case: &BTreeMap<String, Value>, what: &str) -> Value {
    let mut on =
        if let Some(Value::Struct(on)) = case.get(SWITCHES) { (**on).clone() } else { BTreeMap::new() };
    on.insert(what.into(), 1.0.into());
    let mut case = case.clone();
    case.insert(SWITCHES.into(), Value::Struct(on.into()));
    Value::Struct(case.into())
}

fn structure(arguments: &[Value]) -> Computed<Value> {
    let field = |pair: &[Value]| match pair {
        [Value::Text(name), value] if !matches!(value, Value::Struct(_)) => {
            Ok((name.to_string(), value.clone()))
        }
        _ => Err("\"struct\" takes pairs of a name and a plain value.".to_string()),
    };
    Ok(Value::Struct(Rc::new(arguments.chunks(2).map(field).collect::<Computed<_>>()?)))
}

fn constant(name: &str) -> Option<Matrix> {
    let number = match name {
        "Inf" | "inf" => f64::INFINITY,
        "NaN" | "nan" => f64::NAN,
        "pi" => PI,
        "eps" => f64::EPSILON,
        "true" | "false" => return Some(Matrix::row(vec![f64::from(name == "true")]).into_logical()),
        _ => column_numbers(None).find(|column| column.0 == name)?.1,
    };
    Some(Matrix::row(vec![number]))
}

fn of_one(name: &str, matrix: &Matrix) -> Option<Matrix> {
    let scalar = |number: usize| Matrix::row(vec![number as f64]);
    // A vector folds to one number, and a table to one for each column.
    let fold = |start: f64, step: fn(f64, f64) -> f64| {
        let column = |column| (0..matrix.rows).map(|row| matrix.at(row, column)).fold(start, step);
        Matrix::row(match matrix.rows {
            0 | 1 => vec![matrix.cells.iter().copied().fold(start, step)],
            _ => (0..matrix.columns).map(column).collect(),
        })
    };
    Some(match name {
        "size" => Matrix::row(vec![matrix.rows as f64, matrix.columns as f64]),
        "numel" => scalar(matrix.cells.len()),
        "length" => scalar(matrix.rows.max(matrix.columns).min(matrix.cells.len())),
        "isempty" => scalar(matrix.cells.is_empty().into()).into_logical(),
        "isinf" => matrix.map(|x| x.is_infinite().into()).into_logical(),
        "isnan" => matrix.map(|x| x.is_nan().into()).into_logical(),
        "sum" => fold(0.0, |sum, x| sum + x),
        "min" => fold(f64::NAN, f64::min),
        "max" => fold(f64::NAN, f64::max),
        "any" => fold(0.0, |any, x| (any != 0.0 || x != 0.0).into()).into_logical(),
        "all" => fold(1.0, |all, x| (all != 0.0 && x != 0.0).into()).into_logical(),
        "find" => {
            let found =
                Matrix::row(matrix.linear().zip(1..).filter(|x| x.0 != 0.0).map(|x| x.1.into()).collect());
            if matrix.rows == 1 { found } else { found.transposed() }
        }
        _ => matrix.map(elementary(name)?),
    })
}

fn elementary(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => f64::sqrt,
        "abs" => f64::abs,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log10" => f64::log10,
        "round" => f64::round,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sind" => |x| x.to_radians().sin(),
        "cosd" => |x| x.to_radians().cos(),
        "tand" => |x| x.to_radians().tan(),
        "acosd" => |x| x.acos().to_degrees(),
        "deg2rad" => f64::to_radians,
        "rad2deg" => f64::to_degrees,
        _ => return None,
    })
}
