from xladj.cli import main

raise SystemExit(main())
