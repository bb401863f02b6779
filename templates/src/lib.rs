//! The Handlebars templates of the `tmatsc` command. This is no stable interface.

#![no_std]

/// The files of an `--emit crate` package but the decoder: each one's path, and its template.
///
/// The manifest comes last, so that a package is marked as generated only once it is whole.
pub const PACKAGE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../package/lib.rs.hbs")),
    ("src/main.rs", include_str!("../package/main.rs.hbs")),
    ("Cargo.toml", include_str!("../package/manifest.toml.hbs")),
];

/// Likewise for its folder `c`. A path is a template too.
pub const C_BINDINGS: &[(&str, &str)] = &[
    ("include/{{lib}}.h", include_str!("../bindings/c/header.h.hbs")),
    ("src/lib.rs", include_str!("../bindings/c/lib.rs.hbs")),
    ("src/status.rs", include_str!("../bindings/c/status.rs")),
    ("src/structs.rs", include_str!("../bindings/c/structs.rs")),
    ("Cargo.toml", include_str!("../bindings/c/manifest.toml.hbs")),
];

/// Likewise for its folder `python`.
pub const PYTHON_BINDINGS: &[(&str, &str)] = &[
    ("{{lib}}/__init__.py", include_str!("../bindings/python/package/__init__.py")),
    ("{{lib}}/_native.pyi", include_str!("../bindings/python/package/_native.pyi")),
    ("{{lib}}/py.typed", ""),
    ("src/lib.rs", include_str!("../bindings/python/lib.rs.hbs")),
    ("pyproject.toml", include_str!("../bindings/python/pyproject.toml.hbs")),
    ("Cargo.toml", include_str!("../bindings/python/manifest.toml.hbs")),
];

/// The page of `tmatsc verify --report`.
pub const PROOF: &str = include_str!("../proof/report.html.hbs");

/// The page of `--emit html`.
pub const MAP: &str = include_str!("../map/page.html.hbs");

/// Its style sheet.
pub const MAP_STYLE: &str = include_str!("../map/page.css");

/// Its script. The files share one scope, and the last starts the page.
pub const MAP_SCRIPT: &str = concat!(
    include_str!("../map/data.js"),
    include_str!("../map/dom.js"),
    include_str!("../map/list.js"),
    include_str!("../map/cell.js"),
    include_str!("../map/raster.js"),
    include_str!("../map/paint.js"),
    include_str!("../map/grid.js"),
    include_str!("../map/bits.js"),
    include_str!("../map/curve.js"),
    include_str!("../map/details.js"),
    include_str!("../map/main.js"),
);
