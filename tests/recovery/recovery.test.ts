// One test file, so that the page is built and the browser is started only once.
import "./transfer"
import "./resume"
import "./page"
import "./persist"
import "./surroundings"
import "./quick-start"
import "./destinations"
