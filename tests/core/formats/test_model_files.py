import json

import numpy as np
import pytest

from fracpattern.core import FracPatternError
from fracpattern.core.formats.model_files import ModelFormat, number_in

FORMAT = ModelFormat("trace map", 2)
CONTENT = {"sets": [{"name": 'Nörd "1"', "lengths": np.array([1.5, np.nan])}], "p21": np.float64(2)}


def read(data):
    with FORMAT.opened(data) as content:
        return number_in(content, "p21"), content["sets"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_strict_json_and_opens_however_an_editor_saved_it(encoding):
    text = FORMAT.text(CONTENT)
    assert json.loads(text, parse_constant=pytest.fail)["version"] == 2
    sets = [{"name": 'Nörd "1"', "lengths": [1.5, None]}]
    assert read(text.replace("\n", "\r\n").encode(encoding)) == (2.0, sets)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ModelFormat("3D network", 1).text(CONTENT), "model of a 3D network"),
        (ModelFormat("trace map", 3).text(CONTENT), "version 3.*update"),
        (FORMAT.text(CONTENT)[:-30], "damaged.*line"),
        (FORMAT.text({"p21": 1}), "'sets' is missing"),
        (FORMAT.text({**CONTENT, "p21": -1}), "'p21' must be a number of at least 0"),
        (FORMAT.text({**CONTENT, "p21": "2"}), "'p21' must be a number"),
        ('{"type": "FeatureCollection"}', "not a model"),
        ("", "not a model"),
    ],
)
def test_a_wrong_or_damaged_file_is_refused_with_its_cause(text, message):
    with pytest.raises(FracPatternError, match=message):
        read(text.encode())
