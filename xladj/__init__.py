"""Least-squares adjustment of survey networks.

The public Python interface is the worksheet functions in `xladj.functions`. All else may change.
"""

__version__ = "0.1.0"
