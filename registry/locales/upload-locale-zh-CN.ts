import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("zh-CN")
const counted = (p: Count) => plural(p, { other: "# 个文件" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "图片",
  video: "视频",
  audio: "音频文件",
  text: "文本文件",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "zh-CN"`. */
export const uploadLocaleZhCN: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `${p.family} 文件`,
  invalidType: (p) => `${p.name} 的类型不受支持，请选择${p.types}。`,
  invalidTypeReason: (p) => `类型不受支持，请选择${p.types}。`,
  tooLarge: (p) => `${p.name} 的大小为 ${p.size}，上限为 ${p.limit}。`,
  tooLargeReason: (p) => `文件过大，上限为 ${p.limit}。`,
  tooMany: (p) => `未添加 ${p.name}，上限为 ${counted({ ...p, count: p.limit })}。`,
  tooManyReason: (p) => `未添加，上限为 ${counted({ ...p, count: p.limit })}。`,
  duplicate: (p) =>
    p.name === p.original ? `${p.name} 已添加过。` : `${p.name} 与 ${p.original} 重复。`,
  duplicateReason: "已添加过。",
  notPrepared: "无法准备该文件以供上传。",
  packageRefused: "无法直接添加。请先压缩，再添加 ZIP 文件。",
  notAFile: "这是链接而不是文件。请先保存到设备，然后再添加。",
  emptyFolder: "该文件夹中没有文件。",
  totalTooLarge: (p) => `未添加 ${p.name}，所有文件的总大小上限为 ${p.limit}。`,
  totalTooLargeReason: (p) => `未添加，所有文件的总大小上限为 ${p.limit}。`,
  cropUnopened: "无法打开此图片进行裁剪。可以不裁剪直接上传。",
  imageDamaged: "图片已损坏，或其格式无法打开。",
  imageTooLarge: "图片过大，无法在此浏览器中编辑。",
  canvasBlocked: "此浏览器的隐私设置不允许在这里编辑图片。",
  locationNotRemoved: "无法从图片中移除位置信息，因此未添加。",

  // Failed uploads
  refused: "服务器拒绝了此文件。",
  unauthorized: "你已退出登录。请登录后重试。",
  forbidden: "你没有上传此文件的权限。",
  sessionExpired: "会话已过期。请刷新页面后重试。",
  requestTooLarge: "上传内容过大，服务器已拒绝。",
  tooBusy: "服务器繁忙。请稍后重试。",
  linkExpired: "此链接已过期。请刷新页面后重试。",
  serverError: "服务器出现问题。请稍后重试。",
  invalidResponse: "服务器返回了意外的响应。请重试或刷新页面。",
  storageFull: "存储空间已满。请联系网站所有者。",
  storageError: "存储服务未接收该文件。请稍后重试。",
  blocked: "存储服务不允许从此网站上传。请联系网站管理员。",
  stalled: "上传已停滞。请检查网络后重试。",
  unknownError: "出了点问题。请重试。",
  unreadable: "文件已更改或无法读取。请重新选择。",
  networkError: "连接失败。请检查网络后重试。",
  needsReload: "此页面已过期。请刷新后重试。",
  notSetUp: "此网站的上传功能配置有误。请联系网站管理员。",
  fileNeeded: "请重新选择此文件以继续。",
  fieldFile: "文件",
  fieldName: "文件名",
  fieldSize: "文件大小",
  fieldType: "文件类型",
  fieldHash: "校验和",

  // Spoken by screen readers
  saidAdded: (p) => `已添加 ${named(p)}。`,
  saidStarted: (p) => `正在上传 ${named(p)}。`,
  saidCompleted: (p) => `已上传 ${named(p)}。`,
  saidFailed: (p) => `无法上传 ${named(p)}。${p.reason}`,
  saidRemoved: (p) => `已移除 ${named(p)}。`,
  saidRenamed: (p) => `已重命名为 ${p.name}。`,
  saidReplaced: (p) => `已替换 ${named(p)}。`,
  saidMoved: (p) =>
    `已将 ${p.name} 移至第 ${number(p.position, p)} 位，共 ${number(p.count, p)} 个。`,

  // Picking
  choose: () => "选择文件",
  chooseFolder: "选择文件夹",
  orDrop: "或拖放到此处",
  dropHere: "松开即可添加",
  dropRefused: "不支持此文件类型",
  limitCount: (p) => `最多 ${counted(p)}`,
  limitSize: (p) => (p.multiple ? `每个 ${p.limit}` : `最大 ${p.limit}`),
  limitTotal: (p) => `总计 ${p.limit}`,
  limitReached: "已达上限。请移除一个文件后再添加。",

  // A row's phase
  preparing: "准备中",
  waiting: "等待上传",
  queued: "排队中",
  sending: "上传中",
  confirming: "即将完成",
  checking: "正在检查文件",
  retrying: "正在重试",
  offline: "等待网络连接",
  paused: "已暂停",
  added: "已添加",
  complete: "已上传",

  // List and Errors
  list: "文件",
  progressOf: (p) => `正在上传 ${p.name}`,
  remove: (p) => `移除 ${p.name}`,
  retry: (p) => `重试 ${p.name}`,
  pause: (p) => `暂停 ${p.name}`,
  resume: (p) => `继续 ${p.name}`,
  downloadFile: (p) => `下载 ${p.name}`,
  replace: (p) => `替换 ${p.name}`,
  replacing: (p) => `将替换 ${p.name}`,
  rename: (p) => `重命名 ${p.name}`,
  newName: "新名称",
  nameNeeded: "请输入名称。",
  reorder: (p) => `移动 ${p.name}`,
  reorderHint: "拖动、使用方向键，或先按此处再按另一个文件的手柄。",
  chooseAgain: (p) => `重新选择 ${p.name}`,
  errors: "上传问题",
  andMore: (p) => `还有 ${number(p.count, p)} 个`,
  dismiss: "关闭",

  // Summary
  summary: (p) => `已上传 ${number(p.done, p)} / ${counted(p)}`,
  summaryAdded: (p) => `已添加 ${number(p.done, p)} / ${number(p.count, p)}`,
  summaryFailed: (p) => `${number(p.count, p)} 个失败`,
  totalProgress: "总进度",
  speed: (p) => `${p.size}/秒`,
  timeLeft: (p) => `剩余 ${p.time}`,
  start: "上传",
  pauseAll: "暂停",
  resumeAll: "继续",
  clearAll: "全部清除",

  // Avatar and cropping
  choosePicture: "选择图片",
  changePicture: "更换图片",
  removePicture: "移除图片",
  cropTitle: "裁剪图片",
  cropHint: "拖动图片，或使用方向键移动。",
  cropPosition: (p) => `${number(p.position, p)} / ${number(p.count, p)}`,
  cropSkip: "跳过",
  cropCancelAll: "取消其余图片",
  cropFirstFrame: "仅保留第一帧。",
  zoom: "缩放",
  cancel: "取消",
  save: "保存",

  // Why a form can't be submitted
  required: "请添加文件。",
  fieldNeeded: (p) => `请填写 ${p.name} 的信息。`,
  stillUploading: "请等待上传完成。",
  stillPaused: "请继续或移除已暂停的上传。",
  stillFailed: "请重试或移除上传失败的文件。",

  // Composer
  messageLabel: "消息",
  messagePlaceholder: "输入消息…",
  attach: "添加附件",
  send: "发送",
  sendWaiting: "上传完成后将自动发送。",
  cancelSend: "取消发送",
  sendFailed: "消息未发送。请重试。",
  sendInterrupted: "发送已中断。请检查消息是否已送达。",
  sendPending: "之前的一条消息将在上传完成后自动发送。",
  sendElsewhere: "这条消息写于别处，只能发送到那里。",
  sendCancelled: "已取消发送。",
  sendAgain: "重新发送",
  discard: "放弃",
  stop: "停止",

  // Tray
  tray: "上传",
  trayUploading: (p) => `正在上传 ${counted(p)}`,
  trayComplete: (p) => `已上传 ${counted(p)}`,
  trayFailed: (p) => `${counted(p)}未上传`,
  trayDetails: "详情",
  cancelAll: "全部取消",
  close: "关闭",

  // Table
  sortBy: "排序方式",
  columnName: "名称",
  columnSize: "大小",
  columnStatus: "状态",
  columnActions: "操作",
  retryFailed: (p) => `重试 ${number(p.count, p)} 个失败项`,

  // Gallery and cover
  galleryHint: "拖动以排序。第一张照片为封面。",
  cover: "封面",
  makeCover: (p) => `将 ${p.name} 设为封面`,
  altText: "替代文本",
  altTextOf: (p) => `${p.name} 的替代文本`,
  addCover: "添加封面",
  changeCover: "更换封面",
  removeCover: "移除封面",

  // Viewer
  previousFile: "上一个文件",
  nextFile: "下一个文件",
  filePosition: (p) => `${number(p.position, p)} / ${number(p.count, p)}`,
  download: "下载",
  openInTab: "在新标签页中打开",
  textCut: "仅显示此文件的开头部分。",
  noPreview: "无法在此显示该文件。",

  // Checklist and camera
  requiredMark: "必填",
  takePhoto: "拍照",
  recordAudio: "录音",
  recordVideo: "录制视频",
  record: "开始录制",
  switchCamera: "切换摄像头",
  tryAgain: "重试",
  add: "添加",
  recordingFull: "已达到大小上限，录制已停止。",
  deviceRefused: "访问被拒绝。请在浏览器设置中允许，或选择文件。",
  deviceMissing: "无法使用摄像头或麦克风。请改为选择文件。",
  deviceInsecure: "此页面不安全，无法录制。请改为选择文件。",

  // Library
  library: "我的文件",
  search: "搜索",
  noFiles: "未找到文件。",
  loading: "正在加载…",
  loadFailed: "无法加载文件。",
  addCount: (p) => `添加 ${counted(p)}`,
}
