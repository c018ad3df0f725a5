import { setup } from "./probe"

if (setup.contender === "bucketdrop") import("./bucketdrop")
else if (setup.contender === "floor") import("./floor")
else import("./hashing")
