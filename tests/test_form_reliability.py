"""The static maps of r.form.seismic."""

import csv

import numpy as np
import pytest
from form_reference import ROCK, critical_acceleration, nearest_failure, stresses
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal
from pytest import approx
from scipy import stats
from support import (
    SOIL,
    box,
    form_seismic,
    hills,
    inner,
    lsmap,
    plane,
    read,
    third_party,
    warns,
    write_raster,
    write_text,
    write_vector,
)

NORMAL = {**ROCK, "cohesion_value": "normal:8:2", "friction_value": "normal:33:3", "saturation_value": 0.5}


def reference(name):
    with third_party(f"reference/form/{name}.csv").open() as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    return write_text(path, "\n".join(",".join(row) for row in [rows[0].keys(), *(row.values() for row in rows)]))


def test_the_reference_cases_as_the_units_of_one_map():
    """Those whose slope is a constant and whose parameters are independent. The rest are tested beside the model."""
    variables, correlated = reference("variables"), {row["case"] for row in reference("correlation")}
    slopes = {
        row["case"]: float(row["stat1"]) for row in variables if (row["param"], row["dist"]) == ("slope", "constant")
    }
    cases = [case for case in reference("cases") if case["case"] in slopes.keys() - correlated]
    assert len(cases) == 31
    rows = [{"Unit": row.pop("case"), **row} for row in variables if row["param"] != "slope"]
    strips = [(box(3 * index, 0, 3 * index + 3, 3), {"Unit": case["case"]}) for index, case in enumerate(cases)]
    study = {
        "elevation": write_raster("dem.tif", np.hstack([plane(slopes[case["case"]], shape=(3, 3)) for case in cases])),
        "soil": write_vector("soil.gpkg", strips),
        "soil_table": write_rows("soil.csv", rows),
    }

    def found(output, method):
        return form_seismic.maps(output, **study, method=method)[1, 1::3]

    def expected(column):
        return np.array([float(case[column]) for case in cases])

    assert_allclose(found("fos", "form"), expected("fos_at_means"), rtol=1e-6)
    for method in "form", "fosm":
        assert_allclose(found("reliability", method), expected(f"beta_{method}").clip(-10, 10), atol=1e-3, rtol=0)
    assert_allclose(found("probability", "sorm"), expected("pf_sorm"), rtol=0.01)
    assert_allclose(found("probability", "mc"), expected("pf_exact"), rtol=0.05)


def test_a_correlation_matrix_and_a_table_in_pascals(dem):
    rows = [
        "Cs,Lognormal,8000,2400",
        "phi,Normal,33,3",
        "gamma,Normal,18000,900",
        "D,constant,2,0",
        "Hw,constant,0.5,0",
    ]
    table = write_text(
        "soil.csv", "Unit,param,dist,stat1,stat2,stat3,stat4\n" + "".join(f"a,{row},0,0\n" for row in rows)
    )
    matrix = write_text("rho.csv", ",phi,gamma,Cs\nphi,1,0.3,-0.5\ngamma,0.3,1,0\nCs,-0.5,0,1\n")
    factor, spread = np.linalg.cholesky([[1, -0.5, 0], [-0.5, 1, 0.3], [0, 0.3, 1]]), np.sqrt(np.log(1.09))

    def margin(u):
        z = factor @ u
        return critical_acceleration(
            30, 8 * np.exp(spread * z[0] - spread**2 / 2), 33 + 3 * z[1], 18 + 0.9 * z[2], 2, 0.5
        )

    found = form_seismic.maps("reliability", elevation=dem, soil_table=table, table_units="pa", correlation=matrix)
    assert_allclose(inner(found), nearest_failure(margin, 3), atol=1e-3)


def test_the_cov_sweep_on_the_simplified_model(dem):
    rock = {"cohesion_value": 27, "friction_value": 35, "unit_weight_value": 25, "thickness_value": 2}
    covs, depth = [0.1, 0.2, 0.3], 2 / np.cos(np.radians(45))
    steep = write_raster("steep.tif", plane(45))
    static, seismic = form_seismic.maps(
        "reliability", "seismic_reliability", elevation=steep, **rock, cov="0.1,0.2,0.3", pga_value=0.2
    )
    for bands, pga in (static, 0), (seismic, 0.2):
        for band, cov in zip(bands, covs):

            def margin(u, cov=cov, pga=pga):
                return critical_acceleration(45, *np.array([27, 35, 25]) * (1 + cov * u), depth) - pga

            assert_allclose(inner(band), nearest_failure(margin, 3), atol=1e-3)


@pytest.mark.parametrize("stencil", ["horn", "central"])
@pytest.mark.parametrize("cell", [(10, 10), (10, 25)])
def test_elevation_error_scatters_the_slope_as_noise_on_the_dem_does(stencil, cell):
    transform, error = (500_000, cell[0], 0, 5_000_000, 0, -cell[1]), 0.3
    heights = plane(30, aspect=120, shape=(500, 500), cell=cell)
    noisy = write_raster("noisy.tif", np.random.default_rng(0).normal(heights, error), transform=transform)
    scatter = np.nanstd(lsmap.maps("slope", elevation=noisy, slope_method=stencil))
    sand = {**ROCK, "cohesion_value": 0, "friction_value": 32, "slope_method": stencil, "elevation_error": error}
    index, dominant = form_seismic.maps(
        "reliability", "dominant", elevation=write_raster("dem.tif", heights[:5, :5], transform=transform), **sand
    )
    assert_allclose(inner(index), (32 - 30) / scatter, rtol=0.006)
    assert (inner(dominant) == 17).all()


def test_a_raster_scales_its_distribution_and_the_dominant_parameter_follows(dem):
    cohesion = np.tile([0, 1, 2, 4, 8, 12, 16, 20, 24, 28, np.nan, 1], (12, 1))
    index, dominant = form_seismic.maps(
        "reliability", "dominant", elevation=dem, **NORMAL, cohesion=write_raster("cohesion.tif", cohesion)
    )
    for column in range(1, 10):

        def margin(u, mean=cohesion[0, column]):
            return critical_acceleration(30, mean * (1 + u[0] / 4), 33 + 3 * u[1], 20, 2, 0.5)

        assert index[5, column] == approx(nearest_failure(margin, 2), abs=1e-3)
    assert np.isnan(index[:, 10]).all()
    assert (dominant[5, 1], dominant[5, 9]) == (2, 1) and "CLASS_2=friction" in gdal.Info("out_dominant.tif")


@pytest.mark.parametrize("method, tolerance", [("form", 5e-4), ("sorm", 2e-3), ("fosm", 1e-4), ("mc", 0.02)])
@pytest.mark.parametrize("soil", [NORMAL, SOIL], ids=["normal", "uniform"])
def test_the_curve_over_slope_agrees_with_solving_each_cell(method, tolerance, soil):
    """A raster, even of one value, makes the module solve cell by cell."""
    study = {
        "elevation": write_raster("dem.tif", hills((50, 50), cell=20), 20),
        **soil,
        "method": method,
        "pga_value": 0.1,
    }
    outputs = "reliability", "seismic_reliability", "dominant"
    by_cell = form_seismic.maps(*outputs, **study, surcharge=write_raster("zero.tif", np.zeros((50, 50)), 20))
    assert_allclose(form_seismic.maps(*outputs, **study), by_cell, atol=tolerance, rtol=0)
    assert np.nanmin(by_cell[0]) < 0 and np.nanmax(by_cell[0]) > 5


def test_fos_and_its_classes_are_those_of_the_other_module():
    study = {"elevation": write_raster("dem.tif", hills((60, 60))), **SOIL, "water_table_value": 0.5, "kh_value": 0.1}
    study.update(root_cohesion_value=4, canopy_value=0.5, surcharge_value=1)
    fos, classes, chance, chance_classes = form_seismic.maps(
        "fos", "fos_class", "probability", "probability_class", **study
    )
    assert_allclose(fos, lsmap.maps("fos", **study), rtol=1e-6)
    assert_array_equal(inner(classes), 4 - np.digitize(inner(fos), [1, 1.25, 1.5]))
    assert_array_equal(inner(chance_classes), 1 + np.digitize(inner(chance), [0.01, 0.1, 0.5, 0.9]))
    assert set(inner(chance_classes).flat) == {1, 2, 3, 4, 5}


@pytest.mark.parametrize("ground", [{"min_slope": 31}, {"depth_value": 0}], ids=["gentle", "bedrock"])
def test_ground_that_cannot_fail_has_stable_values(dem, ground):
    stable = {"fos": 10, "reliability": 10, "probability": 0, "dominant": 0, "critical_acceleration": 10}
    stable.update(displacement=0, displacement_class=1, seismic_probability=0, displacement_probability=0)
    maps = form_seismic.maps(*stable, elevation=dem, **{**NORMAL, **ground}, pga_value=1)
    assert [set(inner(values).flat) for values in maps] == [{value} for value in stable.values()]


def test_min_slope_leaves_steeper_ground_alone_and_flat_ground_stands(dem):
    summary = form_seismic.run(elevation=dem, **NORMAL, min_slope=29)
    resisting, driving, _ = stresses(30, 8, 33, 20, 2, 0.5)
    assert (summary["gentle_cells"], summary["fos"]["max"]) == (0, approx(resisting / driving))
    flat = form_seismic.run(elevation=write_raster("flat.tif", plane(0)), **NORMAL)
    assert flat["probability"]["max"] == 0
    sand = {**ROCK, "cohesion_value": 0, "friction_value": 45, "kh_value": "normal:0:0.4"}
    assert form_seismic.run(elevation="flat.tif", **sand)["reliability"]["max"] == approx(1 / 0.4)
    assert flat["critical_acceleration"]["max"] == approx(critical_acceleration(0, 8, 33, 20, 2, 0.5))


def test_the_summary_warns_where_form_is_far_off(dem):
    bounded = {**NORMAL, "cohesion_value": "uniform:4:12", "friction_value": "uniform:28:38"}
    cohesions, frictions = np.meshgrid(4 + 8 * (np.arange(2000) + 0.5) / 2000, 28 + 10 * (np.arange(2000) + 0.5) / 2000)
    exact = (critical_acceleration(30, cohesions, frictions, 20, 2, 0.5) < 0).mean()
    summary = form_seismic.run(elevation=dem, **bounded)
    assert summary["check"]["probability"]["ratio"]["median"] == approx(
        summary["probability"]["mean"] / exact, rel=0.03
    )
    assert warns(summary, "far off", "method=mc")
    assert form_seismic.run(elevation=dem, **bounded, method="mc")["probability"]["mean"] == approx(exact, rel=0.03)
    assert not form_seismic.run(elevation=dem, **NORMAL)["warnings"]


def test_cells_that_need_the_fallback_are_counted_and_right():
    """With strong negative correlation the limit of two bounded strengths is sharply curved."""
    soil = {
        **SOIL,
        "depth_value": "normal:2:0.5",
        "correlation": write_text("rho.csv", "param_a,param_b,rho\nc,phi,-0.9\n"),
    }
    study = {"elevation": write_raster("dem.tif", hills((40, 40), cell=20), 20), **soil}
    summary = form_seismic.run(**study, reliability="index.tif")
    assert 0 < summary["fallback_cells"] < summary["cells"]["computed"]
    slopes, index = inner(lsmap.maps("slope", elevation="dem.tif")).ravel(), inner(read("index.tif")).ravel()
    assert (np.diff(index[np.argsort(slopes)]) < 1e-3).all()
    for cell in np.flatnonzero(np.abs(index) < 3.5)[::20]:

        def margin(u, slope=slopes[cell]):
            shares = stats.norm.cdf([u[0], -0.9 * u[0] + np.sqrt(0.19) * u[1]])
            return critical_acceleration(slope, 2 + 6 * shares[0], 28 + 8 * shares[1], 18, max(2 + 0.5 * u[2], 0.01))

        assert index[cell] == approx(nearest_failure(margin, 3), abs=1e-3)


@pytest.mark.parametrize("method, has_raster", [("form", False), ("form", True), ("mc", False)])
def test_threads_memory_and_shards_change_no_cell(method, has_raster):
    shape = (14, 530)
    units = [(box(0, 0, 300, 14), {"Unit": "clay"}), (box(300, 0, 530, 14), {"Unit": "sand"})]
    study = {
        "elevation": write_raster("dem.tif", hills(shape)),
        "soil": write_vector("soil.gpkg", units),
        "soil_table": write_text(
            "soil.csv", "Unit,cohesion,friction\nclay,gamma:5:2,normal:25:2\nsand,1,pert:30:34:40\n"
        ),
        "pga": write_raster("pga.tif", np.random.default_rng(0).uniform(0.1, 0.4, (2, 53)), 100),
        **{"unit_weight_value": 18, "depth_value": 2, "method": method},
    }
    if has_raster:
        study["cohesion"] = write_raster("cohesion.tif", np.random.default_rng(1).uniform(1, 9, shape))
    outputs = "probability", "seismic_probability", "displacement_probability"
    whole = form_seismic.maps(*outputs, **study, nprocs=2)
    assert_array_equal(form_seismic.maps(*outputs, **study, nprocs=1, memory=1), whole)
    shards = [form_seismic.maps(*outputs, **study, shard=f"{part}/3") for part in (1, 2, 3)]
    assert_array_equal(np.concatenate(shards, axis=1), whole)
    assert not np.array_equal(form_seismic.maps(*outputs, **study, seed=2), whole, equal_nan=True)


@pytest.mark.parametrize(
    "key, text, words",
    [
        ("correlation", ",c,phi\nc,1,0.5\nphi,0.2,1\n", ["line 3", "not symmetric"]),
        ("correlation", ",c,phi,D\nc,1,0.9,0.9\nphi,0.9,1,-0.9\nD,0.9,-0.9,1\n", ["row of depth", "positive definite"]),
        ("soil_table", "Unit,param,dist,stat1,stat2\na,Cr,Normal,1,1\na,qt,Cauchy,1,1\n", ["line 3", "Cauchy"]),
        ("soil_table", "Unit,param,dist,stat1,stat2\na,Cr,Lognormal,5,-1\n", ["line 2", "sd ≥ 0"]),
    ],
)
def test_bad_statistics_are_named_with_their_row(dem, key, text, words):
    message = form_seismic.refusal(elevation=dem, **NORMAL, **{key: write_text("bad.csv", text)}, probability="p.tif")
    assert all(word in message for word in words), message
