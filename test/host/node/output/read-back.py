"""Prints a result file as JSON, as NumPy or VTK reads it."""
import json
import sys

import numpy


def plain(array):
    if numpy.iscomplexobj(array):
        return {"re": plain(array.real), "im": plain(array.imag)}
    return numpy.where(numpy.isnan(array), None, array).tolist()


def read_npz(path):
    with numpy.load(path) as archive:
        assert archive.zip.testzip() is None
        return {key: json.loads(value) if key == "record.json" else plain(value) for key, value in archive.items()}


def read_vtk(path):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOLegacy import vtkDataSetReader

    reader = vtkDataSetReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    data = grid.GetPointData()
    return {
        "title": reader.GetHeader(),
        "time": grid.GetFieldData().GetArray("TIME").GetValue(0),
        "cells": grid.GetNumberOfCells(),
        "points": [grid.GetPoint(i) for i in range(grid.GetNumberOfPoints())],
        "values": {data.GetArrayName(k): plain(vtk_to_numpy(data.GetArray(k))) for k in range(data.GetNumberOfArrays())},
    }


print(json.dumps([read_npz(path) if path.endswith(".npz") else read_vtk(path) for path in sys.argv[1:]]))
