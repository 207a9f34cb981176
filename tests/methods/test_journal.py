import numpy as np

CASE = """
demands: {load: {carrier: heat, profile: [1, 3]}}
imports: {main: {carrier: heat, price: 0.5}}
"""


def test_a_resume_folder_of_another_version_is_passed_over_with_a_message(eopt, tmp_path):
    (tmp_path / "case.yaml").write_text(CASE)
    (left := tmp_path / ".out.resume").mkdir()
    np.savez(left / f"{'0' * 32}.npz", status="optimal", value=1, bound=1, **{"lesson.basis": np.zeros(3)})
    ran = eopt("solve", tmp_path / "case.yaml", "--out", tmp_path / "out")
    assert ran.code == 0 and "left by another version" in ran.err
    assert "8760" in (tmp_path / "out/pareto.csv").read_text() and not left.exists()
