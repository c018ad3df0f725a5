import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("ko")
const counted = (p: Count) => plural(p, { other: "파일 #개" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "이미지",
  video: "동영상",
  audio: "오디오 파일",
  text: "텍스트 파일",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "ko"`. */
export const uploadLocaleKo: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `${p.family} 파일`,
  invalidType: (p) => `${p.name} 파일은 허용되지 않는 형식입니다. 허용 형식: ${p.types}`,
  invalidTypeReason: (p) => `허용되지 않는 형식입니다. 허용 형식: ${p.types}`,
  tooLarge: (p) => `${p.name} 파일의 크기는 ${p.size}입니다. 한도는 ${p.limit}입니다.`,
  tooLargeReason: (p) => `너무 큽니다. 한도는 ${p.limit}입니다.`,
  tooMany: (p) =>
    `${p.name} 파일이 추가되지 않았습니다. 한도는 ${counted({ ...p, count: p.limit })}입니다.`,
  tooManyReason: (p) => `추가되지 않았습니다. 한도는 ${counted({ ...p, count: p.limit })}입니다.`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name} 파일은 이미 추가되었습니다.`
      : `${p.name} 파일은 ${p.original} 파일과 중복됩니다.`,
  duplicateReason: "이미 추가되었습니다.",
  notPrepared: "파일을 업로드할 수 있도록 준비하지 못했습니다.",
  packageRefused: "그대로 추가할 수 없습니다. 압축한 후 ZIP 파일을 추가하세요.",
  notAFile: "파일이 아니라 링크입니다. 먼저 기기에 저장한 다음 추가하세요.",
  emptyFolder: "이 폴더에는 파일이 없습니다.",
  totalTooLarge: (p) =>
    `${p.name} 파일이 추가되지 않았습니다. 전체 파일의 한도는 ${p.limit}입니다.`,
  totalTooLargeReason: (p) => `추가되지 않았습니다. 전체 파일의 한도는 ${p.limit}입니다.`,
  cropUnopened: "이 이미지는 열 수 없어 자를 수 없습니다. 자르지 않고 업로드할 수 있습니다.",
  imageDamaged: "이미지가 손상되었거나 열 수 없는 형식입니다.",
  imageTooLarge: "이미지가 너무 커서 이 브라우저에서 편집할 수 없습니다.",
  canvasBlocked: "브라우저의 개인정보 설정 때문에 여기에서 이미지를 편집할 수 없습니다.",
  locationNotRemoved: "이미지에서 위치 정보를 삭제하지 못해 추가하지 않았습니다.",

  // Failed uploads
  refused: "서버가 이 파일을 거부했습니다.",
  unauthorized: "로그아웃되었습니다. 로그인한 후 다시 시도하세요.",
  forbidden: "이 파일을 업로드할 권한이 없습니다.",
  sessionExpired: "세션이 만료되었습니다. 페이지를 새로고침한 후 다시 시도하세요.",
  requestTooLarge: "용량이 너무 커서 서버가 업로드를 거부했습니다.",
  tooBusy: "서버가 혼잡합니다. 잠시 후 다시 시도하세요.",
  linkExpired: "링크가 만료되었습니다. 새로고침한 후 다시 시도하세요.",
  serverError: "서버에 문제가 발생했습니다. 잠시 후 다시 시도하세요.",
  invalidResponse:
    "서버가 예상하지 못한 응답을 보냈습니다. 다시 시도하거나 페이지를 새로고침하세요.",
  storageFull: "저장소가 가득 찼습니다. 사이트 관리자에게 문의하세요.",
  storageError: "저장소가 파일을 받지 않았습니다. 잠시 후 다시 시도하세요.",
  blocked: "저장소가 이 사이트의 업로드를 허용하지 않습니다. 사이트 관리자에게 문의하세요.",
  stalled: "업로드가 멈췄습니다. 네트워크를 확인한 후 다시 시도하세요.",
  unknownError: "문제가 발생했습니다. 다시 시도하세요.",
  unreadable: "파일이 변경되었거나 읽을 수 없습니다. 다시 선택하세요.",
  networkError: "연결에 실패했습니다. 네트워크를 확인한 후 다시 시도하세요.",
  needsReload: "페이지가 최신 상태가 아닙니다. 새로고침한 후 다시 시도하세요.",
  notSetUp: "이 사이트의 업로드 설정이 올바르지 않습니다. 사이트 관리자에게 문의하세요.",
  fileNeeded: "계속하려면 이 파일을 다시 선택하세요.",
  fieldFile: "파일",
  fieldName: "파일 이름",
  fieldSize: "파일 크기",
  fieldType: "파일 형식",
  fieldHash: "체크섬",

  // Spoken by screen readers
  saidAdded: (p) => `${named(p)} 추가됨.`,
  saidStarted: (p) => `${named(p)} 업로드 중.`,
  saidCompleted: (p) => `${named(p)} 업로드 완료.`,
  saidFailed: (p) => `${named(p)} 업로드 실패. ${p.reason}`,
  saidRemoved: (p) => `${named(p)} 삭제됨.`,
  saidRenamed: (p) => `새 이름: ${p.name}.`,
  saidReplaced: (p) => `${named(p)} 대체됨.`,
  saidMoved: (p) =>
    `${p.name} 파일을 ${number(p.count, p)}개 중 ${number(p.position, p)}번째로 옮겼습니다.`,

  // Picking
  choose: () => "파일 선택",
  chooseFolder: "폴더 선택",
  orDrop: "또는 끌어다 놓기",
  dropHere: "놓아서 추가",
  dropRefused: "허용되지 않는 파일 형식입니다",
  limitCount: (p) => `최대 ${number(p.count, p)}개`,
  limitSize: (p) => (p.multiple ? `각 ${p.limit}` : `최대 ${p.limit}`),
  limitTotal: (p) => `총 ${p.limit}`,
  limitReached: "한도에 도달했습니다. 더 추가하려면 파일을 삭제하세요.",

  // A row's phase
  preparing: "준비 중",
  waiting: "업로드 준비됨",
  queued: "대기 중",
  sending: "업로드 중",
  confirming: "마무리 중",
  checking: "파일 검사 중",
  retrying: "다시 시도 중",
  offline: "연결을 기다리는 중",
  paused: "일시중지됨",
  added: "추가됨",
  complete: "업로드됨",

  // List and Errors
  list: "파일",
  progressOf: (p) => `${p.name} 업로드 중`,
  remove: (p) => `${p.name} 삭제`,
  retry: (p) => `${p.name} 다시 시도`,
  pause: (p) => `${p.name} 일시중지`,
  resume: (p) => `${p.name} 계속`,
  downloadFile: (p) => `${p.name} 다운로드`,
  replace: (p) => `${p.name} 바꾸기`,
  replacing: (p) => `${p.name} 대체`,
  rename: (p) => `${p.name} 이름 바꾸기`,
  newName: "새 이름",
  nameNeeded: "이름을 입력하세요.",
  reorder: (p) => `${p.name} 순서 변경`,
  reorderHint: "끌거나 화살표 키를 사용하거나, 여기를 누른 다음 다른 파일의 핸들을 누르세요.",
  chooseAgain: (p) => `${p.name} 다시 선택`,
  errors: "업로드 문제",
  andMore: (p) => `외 ${number(p.count, p)}개`,
  dismiss: "닫기",

  // Summary
  summary: (p) => `${counted(p)} 중 ${number(p.done, p)}개 업로드됨`,
  summaryAdded: (p) => `${number(p.count, p)}개 중 ${number(p.done, p)}개 추가됨`,
  summaryFailed: (p) => `${number(p.count, p)}개 실패`,
  totalProgress: "전체 진행률",
  speed: (p) => `${p.size}/초`,
  timeLeft: (p) => `${p.time} 남음`,
  start: "업로드",
  pauseAll: "일시중지",
  resumeAll: "계속",
  clearAll: "모두 지우기",

  // Avatar and cropping
  choosePicture: "이미지 선택",
  changePicture: "이미지 변경",
  removePicture: "이미지 삭제",
  cropTitle: "이미지 자르기",
  cropHint: "이미지를 끌거나 화살표 키로 움직이세요.",
  cropPosition: (p) => `${number(p.position, p)} / ${number(p.count, p)}`,
  cropSkip: "건너뛰기",
  cropCancelAll: "나머지 취소",
  cropFirstFrame: "첫 프레임만 유지됩니다.",
  zoom: "확대/축소",
  cancel: "취소",
  save: "저장",

  // Why a form can't be submitted
  required: "파일을 추가하세요.",
  fieldNeeded: (p) => `${p.name}의 정보를 입력하세요.`,
  stillUploading: "업로드가 끝날 때까지 기다리세요.",
  stillPaused: "일시중지된 업로드를 계속하거나 삭제하세요.",
  stillFailed: "실패한 파일을 다시 시도하거나 삭제하세요.",

  // Composer
  messageLabel: "메시지",
  messagePlaceholder: "메시지 입력…",
  attach: "파일 첨부",
  send: "보내기",
  sendWaiting: "업로드가 끝나면 전송됩니다.",
  cancelSend: "전송 취소",
  sendFailed: "메시지를 보내지 못했습니다. 다시 시도하세요.",
  sendInterrupted: "전송이 중단되었습니다. 메시지가 도착했는지 확인하세요.",
  sendPending: "이전 메시지는 업로드가 끝나면 전송됩니다.",
  sendElsewhere: "다른 곳에서 작성한 메시지이며 그곳으로만 보낼 수 있습니다.",
  sendCancelled: "전송을 취소했습니다.",
  sendAgain: "다시 보내기",
  discard: "버리기",
  stop: "중지",

  // Tray
  tray: "업로드",
  trayUploading: (p) => `${counted(p)} 업로드 중`,
  trayComplete: (p) => `${counted(p)} 업로드됨`,
  trayFailed: (p) => `${counted(p)} 업로드 실패`,
  trayDetails: "세부정보",
  cancelAll: "모두 취소",
  close: "닫기",

  // Table
  sortBy: "정렬 기준",
  columnName: "이름",
  columnSize: "크기",
  columnStatus: "상태",
  columnActions: "작업",
  retryFailed: (p) => `실패한 ${number(p.count, p)}개 다시 시도`,

  // Gallery and cover
  galleryHint: "끌어서 순서를 바꾸세요. 첫 번째 사진이 커버입니다.",
  cover: "커버",
  makeCover: (p) => `${p.name} 파일을 커버로 지정`,
  altText: "대체 텍스트",
  altTextOf: (p) => `${p.name} 대체 텍스트`,
  addCover: "커버 추가",
  changeCover: "커버 변경",
  removeCover: "커버 삭제",

  // Viewer
  previousFile: "이전 파일",
  nextFile: "다음 파일",
  filePosition: (p) => `${number(p.position, p)} / ${number(p.count, p)}`,
  download: "다운로드",
  openInTab: "새 탭에서 열기",
  textCut: "파일의 앞부분만 표시됩니다.",
  noPreview: "이 파일은 여기에 표시할 수 없습니다.",

  // Checklist and camera
  requiredMark: "필수",
  takePhoto: "사진 찍기",
  recordAudio: "소리 녹음",
  recordVideo: "동영상 녹화",
  record: "시작",
  switchCamera: "카메라 전환",
  tryAgain: "다시 시도",
  add: "추가",
  recordingFull: "크기 제한에 도달하여 중지되었습니다.",
  deviceRefused: "접근이 거부되었습니다. 브라우저 설정에서 허용하거나 파일을 선택하세요.",
  deviceMissing: "카메라나 마이크를 사용할 수 없습니다. 대신 파일을 선택하세요.",
  deviceInsecure:
    "안전하지 않은 페이지에서는 촬영하거나 녹음할 수 없습니다. 대신 파일을 선택하세요.",

  // Library
  library: "내 파일",
  search: "검색",
  noFiles: "파일이 없습니다.",
  loading: "불러오는 중…",
  loadFailed: "파일을 불러오지 못했습니다.",
  addCount: (p) => `${counted(p)} 추가`,
}
