"""Build the wheel from the source archive, install it in an empty environment, and use it."""

import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).parent.parent


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def run(*command: str | Path) -> None:
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run(sys.executable, "-m", "build", "--outdir", "dist", ROOT)
        venv.create(folder / "venv", with_pip=True)
        programs = folder / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
        run(programs / "python", "-m", "pip", "install", "--quiet", *folder.glob("dist/*.whl"))
        examples = shutil.copytree(ROOT / "examples", folder / "examples")
        run(programs / "prontuario", "data", "check")
        run(programs / "prontuario", "audit")
        run(programs / "prontuario", "build")
        for book in sorted(examples.glob("*-book.toml")):
            run(programs / "prontuario", "build", book, "-o", book.stem)
        print(f"The wheel works: it built {len(list(folder.glob('*/handbook.pdf')))} books.")


if __name__ == "__main__":
    main()
