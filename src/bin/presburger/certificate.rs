//! The option `--certificate`.
